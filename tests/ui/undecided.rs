fn main() {
    let _ = tiny_vm::tiny! {
        .input [0]
        .expect halts
        .budget 100
        HALT
    };
}
