fn main() {
    let _ = tiny_vm::tiny! {
        loop: ADD [0] LIMIT
        JMP lop
    };
}
