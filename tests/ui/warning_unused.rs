#![deny(deprecated)]

fn main() {
    let _ = tiny_vm::tiny! {
        .cell spare
        HALT
    };
}
