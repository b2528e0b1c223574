//! Any file gives diagnostics or a program, and a proved program keeps to its proof.

#![no_main]

use tiny_core::asm::{Assembler, assemble};
use tiny_core::{Stop, Vm, disassemble};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    // A proof may take its whole budget, which would starve the fuzzer.
    let text = String::from_utf8_lossy(file).replace('\0', "").to_lowercase();
    let outcome = match (text.contains("expect"), text.contains("budget")) {
        (false, _) => Assembler::new().assemble("fuzz", file),
        (true, false) => assemble(&format!(".budget 20000 {text}")),
        (true, true) => Assembler::new().unchecked().assemble("fuzz", file),
    };
    let program = match outcome {
        Ok(program) => program,
        Err(errors) => return assert!(errors.to_string().contains("error: ")),
    };
    let Some(code) = program.code::<u8>() else { return };
    assert_eq!(assemble(&disassemble(&code).to_string()).unwrap().code().as_ref(), Some(&code));
    if let Some(steps) = program.max_steps().filter(|_| !text.contains("input")) {
        let (mut output, mut input) = (Vec::new(), || Some(7));
        let end =
            Vm::new(&code).run_for(steps, &mut tiny_core::Io::new(&mut output).input(&mut input));
        assert!(
            end == Ok(Stop::Halted)
                || end.is_err_and(|fault| fault.kind() == tiny_core::FaultKind::NoRandomSource)
        );
    }
});
