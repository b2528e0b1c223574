fn main() {
    let _ = tiny_vm::tiny! {
        MOV [0] 5 ; set the counter to 5
        JZ done [0] ; and add to it
        done: HALT
    };
}
