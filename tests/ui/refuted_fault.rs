fn main() {
    let _ = tiny_vm::tiny! {
        .expect halts
        RANDOM [0]
        OR [0] 7
        JMP [0]
        HALT
    };
}
