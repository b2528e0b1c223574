fn main() {
    let _ = tiny_vm::tiny! {
        MOV [0]
        ADD [0] 1
        HALT
    };
}
