const CODE: &[u8] = &tiny_vm::tiny! {
    .table curve = 0, 6, 35
    STORE curve [0] 7
    HALT
};

fn main() {}
