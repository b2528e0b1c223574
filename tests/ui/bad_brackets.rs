fn main() {
    let _ = tiny_vm::tiny! {
        MOV [[0]] 1
        MOV [0 1] 2
        MOV [0] 2 * 3
        HALT
    };
}
