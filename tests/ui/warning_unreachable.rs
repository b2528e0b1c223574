#![deny(deprecated)]

fn main() {
    let _ = tiny_vm::tiny! {
        HALT
        DPRINT 1
    };
}
