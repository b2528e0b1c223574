//! Any file gives diagnostics or a machine, whose layouts agree. The last line is the tape.

#![no_main]

use tiny_core::WordSize;
use tiny_core::turing::{Layout, Machine, Options, RunError};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (file, tape) =
        input.split_at(input.iter().rposition(|&byte| byte == b'\n').unwrap_or(input.len()));
    let machine = match Machine::parse("fuzz", file) {
        Ok(machine) => machine,
        Err(errors) => return assert!(errors.to_string().contains("error: ")),
    };
    let size = [WordSize::U8, WordSize::U16, WordSize::U32, WordSize::Unbounded][input.len() % 4];
    let results =
        [Layout::Compact, Layout::Classic, Layout::MmovFree].into_iter().filter_map(|layout| {
            let options = Options::new().layout(layout).word_size(size).tape_cells(64);
            match machine
                .compile(&String::from_utf8_lossy(tape), &options)
                .ok()?
                .run(Some(3000), |_| {})
            {
                Ok(finished) => Some(Ok(finished.tape.join(" "))),
                Err(missing @ RunError::MissingTransition { .. }) => Some(Err(missing)),
                Err(RunError::NotFinished) => panic!("{layout} left memory that it cannot read"),
                Err(_) => None,
            }
        });
    let results: Vec<_> = results.collect();
    assert!(results.windows(2).all(|pair| pair[0] == pair[1]), "{results:?}");
});
