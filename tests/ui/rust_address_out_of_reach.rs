tiny_vm::tiny_module! {
    mod far {
        .word u32
        .allow out_of_bounds
        .cell o
        .output [o] 1..=1
        MOV [o] [{ 70000 }]
        MOV [o] 1
        HALT
    }
}

fn main() {}
