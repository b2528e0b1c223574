#![deny(deprecated)]

fn main() {
    let _ = tiny_vm::tiny! {
        0: NOT [0]
        3: HALT
    };
}
