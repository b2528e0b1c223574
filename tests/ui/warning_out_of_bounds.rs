#![deny(deprecated)]

const LAST: usize = 3;

tiny_vm::tiny_module! {
    mod fill {
        .cell buffer[4]
        MOV [buffer + { LAST }] 9
        MOV [buffer + { LAST + 1 }] 9
        HALT
    }
}

fn main() {}
