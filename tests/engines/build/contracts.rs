//! Random contracts, kept where they can be proved.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use crate::tangles;

#[path = "../../suite/methods/generator.rs"]
#[allow(dead_code, reason = "only its code is used, and not its claims")]
mod generator;

pub struct Contract {
    /// For a macro. It may have Rust values.
    pub tokens: String,
    /// The same program with each Rust value as a plain number.
    pub text: String,
}

/// A contract, if the program of this seed is proved and its cells are few.
pub fn contract(seed: u64) -> Option<Contract> {
    let mut rng = Pcg32::seed_from_u64(seed);
    let (low, span) = (rng.random_range(0..3), rng.random_range(1..5));
    let tangle = rng.random_ratio(2, 3).then(|| tangles::code(&mut rng));
    let rust_access = rng.random_ratio(1, 6).then(|| rust_access(&mut rng));
    let mut choose = |count| rng.random_range(0..count);
    let mut generator = generator::Generator::new(&mut choose);
    let code = tangle.unwrap_or_else(|| generator.code().replace("HALT", "JMP finish"));
    let word = generator.word;
    // Nothing tells the proof that a signed Rust value in data is not a negative address.
    let rust_access =
        rust_access.filter(|access| generator.smallest == 0 || !access.contains(".data"));
    // To the proof, a Rust value could be the address of any cell, and so break the claim.
    let (claim, rust_access) = match rust_access {
        Some(access) => ("", access),
        None => (".expect [result] % 2 == old[kept] % 2", String::new()),
    };
    let tokens = format!(
        ".word {word} .unchecked .allow unused, unset, out_of_bounds, number_as_index
        .const LOW = {low}  .const HIGH = {}
        .cell pair[2] = 0  .cell kept[2] = 2  .cell result = 4  .cell placed[2]
        .input pair[..] LOW..=HIGH  .state kept[..] 0..=3 = 1
        .output [result] 0..=63  .output kept[..]  .output pair[..]
        {claim}
        MOV [5] [kept]
        {code}
        finish: {rust_access}
        AND [kept] 3  AND [kept + 1] 3  AND [result] 62  AND [5] 1  OR [result] [5]  HALT",
        low + span
    );
    // Native code is different where nothing wraps.
    let without_wrapping =
        seed.is_multiple_of(2).then(|| proved(format!("{tokens} .expect no_wrap")));
    without_wrapping.flatten().or_else(|| proved(tokens))
}

fn proved(tokens: String) -> Option<Contract> {
    let text = tokens.replace(['{', '}'], "");
    let image = tiny_core::asm::assemble(&format!("{text} .budget 2_000_000")).ok()?.image()?;
    (tiny_core::Image::parse(&image).ok()?.cell_count() <= 256).then_some(Contract { tokens, text })
}

/// A store and a load at an address that only rustc knows, beyond every other cell.
fn rust_access(rng: &mut Pcg32) -> String {
    let far = rng.random_range(100..200);
    match rng.random_range(0..3) {
        0 => format!("MOV [{{ {far} }}] 6  ADD [1] [{{ {far} }}]"),
        1 => format!("MOV [placed + {{ {far} }}] 6  ADD [1] [placed + {{ {far} }}]"),
        _ => format!(".data 0x08, {{ {far} }}, 6, 0x0a, 1, {{ {far} }}"),
    }
}
