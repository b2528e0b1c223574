use tiny_vm::{Vm, tiny};

fn main() {
    let p = tiny! { MOVE [0] 5  MOV [0] 256  JMP nowhere };
    let _ = Vm::new(&p).run(&mut ());
    let _: [u8; 3] = p;
}
