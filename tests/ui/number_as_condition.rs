fn main() {
    let _ = tiny_vm::tiny! {
        .let x = 1
        .while x
            .set x = x - 1
        .end
        HALT
    };
}
