fn main() {
    let _ = tiny_vm::tiny! {
        .let x = 1
        if x < 3 { x = 2 }
        HALT
    };
}
