fn main() {
    let _ = tiny_vm::tiny! {
        .let x = 1
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3 .if x < 3
        .if x < 3 .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        .end .end .end .end .end .end .end .end
        HALT
    };
}
