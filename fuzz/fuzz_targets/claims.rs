//! Any tokens after `.expect` give diagnostics or a verdict, which is the same by either method.

#![no_main]

use tiny_core::__private::asm::Methods;
use tiny_core::asm::Assembler;

/// Each byte of the input picks one, so that most inputs get past the lexer.
const TOKENS: &str = "[a] [b] old[a] old[b] (a) &b K 0 1 2 7 255 256 65535 4294967296 9223372036854775807 ( ) ( ) \
                      + - * / % & | ^ << >> ! == != < <= > >= && || = , [ ] min( max( abs(";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [word, choices @ ..] = input else { return };
    let tokens: Vec<_> = TOKENS.split(' ').collect();
    let claim: Vec<_> =
        choices.iter().map(|&byte| tokens[usize::from(byte) % tokens.len()]).collect();
    let source = format!(
        ".word {} .budget 2_000_000 .const K = 3 .cell a .cell b .input [a] 0..=5 .input [b] 2..=4
         SUB [a] [b] HALT .expect {}",
        ["u8", "u16", "u32", "i16", "i32", "i64"][usize::from(*word) % 6],
        claim.join(" ")
    );
    let verdict = |methods| match Assembler::new().proving_by(methods).assemble("fuzz", &source) {
        Ok(_) => Some(true),
        Err(errors) => {
            let text = errors.to_string();
            assert!(text.contains("error: ") && !text.contains("internal"), "{text}");
            text.contains("error: refuted").then_some(false)
        }
    };
    if let Some((enumerated, solved)) =
        verdict(Methods::Enumeration).zip(verdict(Methods::Symbolic))
    {
        assert_eq!(enumerated, solved, "{source}");
    }
});
