tiny_vm::tiny_module! {
    mod fan {
        .cell duty
        .state [duty] 0..=100 = 101
        HALT
    }
}

fn main() {}
