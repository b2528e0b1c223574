const MOST: u8 = 9;

tiny_vm::tiny_module! {
    mod limiter {
        .input wanted
        .output granted
        .requires granted > 0
        .ensures old(granted) <= wanted
        .ensures granted <= { MOST }
        .set granted = min(wanted, { MOST })
        HALT
    }
}

fn main() {}
