fn main() {
    let _ = tiny_vm::tiny! {
        MOV [0] 1.5
        APRINT b"bytes"
        MOV [0] {}
        HALT
    };
}
