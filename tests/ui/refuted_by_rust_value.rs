fn main() {
    let _ = tiny_vm::tiny! {
        .expect steps <= 10
        MOV [0] { 3 }
        loop: SUB [0] 1
        JGT loop [0] 0
        HALT
    };
}
