tiny_vm::tiny_module! {
    mod fan {
        .const CELL_COUNT = 1
        .cell self  .cell self_
        .output [self]
        .output [self_]
        .allow unused  HALT
    }
}

fn main() {}
