fn main() {
    let _ = tiny_vm::tiny! {
        .input a 0..=200
        .input b 0..=100
        .output mean
        .set mean = (a + b) / 2
        HALT
    };
}
