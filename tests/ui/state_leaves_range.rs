tiny_vm::tiny_module! {
    mod fan {
        .cell duty
        .state [duty] 0..=100
        ADD [duty] 25
        HALT
    }
}

fn main() {}
