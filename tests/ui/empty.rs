const EMPTY: &[u8] = &tiny_vm::tiny! {};

fn main() {}
