fn main() {
    let _ = tiny_vm::tiny! {
        .cel count
        .word u64
        .const LIMIT 10
        HALT
    };
}
