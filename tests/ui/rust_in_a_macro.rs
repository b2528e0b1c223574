fn main() {
    let _ = tiny_vm::tiny! {
        MOV [0] u8::MAX
        #[cfg(debug_assertions)] DPRINT [0]
        other!(1, 2)
        mul [0] 2
        frob
        HALT
    };
    let _ = tiny_vm::tiny! { JMP :halt  halt: DPRINT 2  HALT };
}
