tiny_vm::tiny_module! {
    mod fan {
        .cell data[4]
        .cell last = &data + 3
        .input data[..]
        .output [last]
        HALT
    }
}

fn main() {}
