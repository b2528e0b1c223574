#![deny(deprecated)]

tiny_vm::tiny_module! {
    mod slips {
        .const MIN = 10
        .cell i  .cell y  .cell to  .cell ring[3]
        .input [i] 0..=1  .input ring[..] 0..=1
        .expect [y] >= (MIN + 1)
        .expect [y] < = 255
               MOV [y] [ring + i]
               ADD [i] table  MOV [to] &y  MMOV [to] [i]
               HALT
        table: .data 10, 20
    }
}

fn main() {}
