fn main() {
    let _ = tiny_vm::tiny! {
        MOV 0 5
        HALT
    };
}
