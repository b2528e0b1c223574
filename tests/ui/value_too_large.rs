fn main() {
    let _ = tiny_vm::tiny! {
        MOV [0] 256
        MOV [0] -1
        HALT
    };
}
