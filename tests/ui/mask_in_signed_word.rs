const CODE: &[i32] = &tiny_vm::tiny! {
    .word i32
    AND [0] 0xffff_0000
    HALT
};

fn main() {}
