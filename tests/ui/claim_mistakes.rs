tiny_vm::tiny_module! {
    mod fan {
        .word u16
        .expect 0 < [0] < 9
        .expect [0] && [1]
        .expect 1 << [0] > 0
        HALT
    }
}

fn main() {}
