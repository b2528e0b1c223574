const RATIO: f32 = 1.5;

fn main() {
    let _ = tiny_vm::tiny! { MOV [0] { RATIO } HALT };
}
