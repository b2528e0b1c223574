fn main() {
    let _ = tiny_vm::tiny! {
        .const A = B
        .const B = A
        DPRINT A
        HALT
    };
}
