tiny_vm::tiny_module! {
    mod fan {
        .cell speed
        .input [speed]
        .state [speed]
        .output [speed]
        .output [speed]
        HALT
    }
}

fn main() {}
