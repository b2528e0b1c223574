#![deny(warnings)]

const SIGNS: &[i16] = &tiny_vm::tiny! { .word i16 .const K = 5 .table _t = 0 K -K HALT };
const GROUPS: &[u16] = &tiny_vm::tiny! { .word u16 .table _t = 1,000, 2,500 HALT };
const PLAIN: &[u16] = &tiny_vm::tiny! { .word u16 .const K = 5 .table _t = 0 K - K K + 1 HALT };

fn main() {
    println!("{SIGNS:?} {GROUPS:?} {PLAIN:?}");
}
