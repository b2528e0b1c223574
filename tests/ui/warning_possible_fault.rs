#![deny(deprecated)]

fn main() {
    let _ = tiny_vm::tiny! {
        MOV [0] 1
        JZ 99 [0]
        HALT
    };
}
