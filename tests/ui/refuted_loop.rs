fn main() {
    let _ = tiny_vm::tiny! {
        .cell n
        .input [n] 1..=20
        .expect halts
        loop: SUB [n] 2
        JGT loop [n] 0
        HALT
    };
}
