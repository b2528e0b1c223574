tiny_vm::tiny_module! {
    mod fan {
        .word u32
        .cell far = 100_000
        .output [far]
        .allow unused  HALT
    }
}

fn main() {}
