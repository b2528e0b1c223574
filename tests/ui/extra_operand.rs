fn main() {
    let _ = tiny_vm::tiny! {
        NOT [0] 1
        HALT
    };
}
