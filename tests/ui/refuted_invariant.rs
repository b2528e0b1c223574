tiny_vm::tiny_module! {
    mod crossing {
        .state main: bool = true
        .state side: bool = true
        .invariant !(main && side)
        HALT
    }
}

fn main() {}
