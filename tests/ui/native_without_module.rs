fn main() {
    let _ = tiny_vm::tiny! {
        .native
        HALT
    };
}
