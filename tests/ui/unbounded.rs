fn main() {
    let _ = tiny_vm::tiny! {
        .word unbounded
        DPRINT -1
        HALT
    };
}
