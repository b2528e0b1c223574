tiny_vm::tiny_module! {
    mod thermometer {
        .cell degrees
        .output [degrees]: i16
        HALT
    }
}

fn main() {}
