#![deny(deprecated)]

fn main() {
    let _ = tiny_vm::tiny! {
        spin: JMP spin
    };
}
