const CODE: &[u8] = &tiny_vm::tiny! {
    DIV [0] 0
    HALT
};

fn main() {}
