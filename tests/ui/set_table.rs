fn main() {
    let _ = tiny_vm::tiny! {
        .table curve = 1, 2
        .set curve[0] = 3
        HALT
    };
}
