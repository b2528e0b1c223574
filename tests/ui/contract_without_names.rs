tiny_vm::tiny_module! {
    mod fan {
        .cell data[4]
        .input [data]
        .output [7]
        HALT
    }
}

fn main() {}
