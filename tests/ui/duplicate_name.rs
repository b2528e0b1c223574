fn main() {
    let _ = tiny_vm::tiny! {
        again: NOT [0]
        again: JMP again
    };
}
