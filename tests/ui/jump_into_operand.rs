fn main() {
    let _ = tiny_vm::tiny! {
        MOV [0] 3
        DPRINT [0]
        SUB [0] 1
        JZ 5 [0]
        JMP 1
        HALT
    };
}
