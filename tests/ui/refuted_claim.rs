fn main() {
    let _ = tiny_vm::tiny! {
        .cell sum
        .input [sum] 0..=100
        .expect [sum] < 200
        ADD [sum] [sum]
        HALT
    };
}
