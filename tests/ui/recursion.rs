fn main() {
    let _ = tiny_vm::tiny! {
        CALL again
        HALT
        .sub again
            CALL again
        .end
    };
}
