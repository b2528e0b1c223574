fn main() {
    let _ = tiny_vm::tiny! {
        .jumps index
        JMP [0]
    };
}
