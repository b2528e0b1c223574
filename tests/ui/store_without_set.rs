fn main() {
    let _ = tiny_vm::tiny! {
        .cell x
        x = 1
        HALT
    };
}
