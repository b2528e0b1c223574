fn main() {
    let _ = tiny_vm::tiny! {
        .for i in 0..8
            .set i = i + 1
        .end
        HALT
    };
}
