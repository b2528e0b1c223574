tiny_vm::tiny_module! {
    mod fan {
        .native
        .cell heat  .cell speed  .cell log[2]
        .input [heat] 0..
        .stat [speed] 0..=100
        .output log[..]
        .output [alarm]
        HALT
    }
}

const _: () = assert!(fan::Script::new().call(fan::Inputs { heat: 1 }).is_ok());

fn main() -> Result<(), fan::Error> {
    let mut script = fan::Script::new();
    script.restore(fan::State { speed: 1 }).unwrap();
    let fan::Outputs { log: [_, _], alarm: _ } = script.call(fan::Inputs { heat: 1 })?;
    Ok(())
}
