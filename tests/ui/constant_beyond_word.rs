fn main() {
    let _ = tiny_vm::tiny! {
        .let x = 1
        .set x = x + 256
        HALT
    };
}
