tiny_vm::tiny_module! {
    mod column {
        .word u16
        .cell o
        .output [o] 0..=0
        MOV [o] { core::panic::Location::caller().column() }
            SUB [o] { core::panic::Location::caller().column() }
        HALT
    }
}

fn main() {}
