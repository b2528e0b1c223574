fn main() {
    let _ = tiny_vm::tiny! {
        .cell count
        MOV count 1
        HALT
    };
}
