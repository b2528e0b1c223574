fn main() {
    let _ = tiny_vm::tiny! {
        .let x = 1
        top: JGE top [x] 3
        HALT
    };
}
