fn main() {
    let _ = tiny_vm::tiny! {
        MOV [9] 200
        JZ [9] [0]
        JMP 99
    };
}
