fn main() {
    let _ = tiny_vm::tiny! {
        .cell ring[4]
        .set ring[4] = 1
        HALT
    };
}
