fn main() {
    let _ = tiny_vm::tiny! {
        .word unbounded
        DPRINT -1
        HALT
    };
}

tiny_vm::tiny_module! { mod big { .word unbounded  HALT } }
