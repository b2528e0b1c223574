fn main() {
    let _ = tiny_vm::tiny! {
        MOVE [0] 5
        HALT
    };
}
