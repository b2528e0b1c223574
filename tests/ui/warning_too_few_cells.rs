#![deny(warnings)]

tiny_vm::tiny_module! { mod far { .word u32  MOV [70000] 1  HALT } }

fn main() {
    let _ = far::vm();
}
