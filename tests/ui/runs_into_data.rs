fn main() {
    let _ = tiny_vm::tiny! {
        NOT [0]
        .data 0x99
    };
}
