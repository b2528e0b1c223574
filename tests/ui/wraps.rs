tiny_vm::tiny_module! {
    mod celsius {
        .word i32
        .cell raw
        .input [raw] 61_356..=61_357
        .expect no_wrap
        MUL [raw] 35_000
        HALT
    }
}

fn main() {}
