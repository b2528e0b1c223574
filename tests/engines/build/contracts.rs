//! Random contracts. The code is that of the tests of the prover, kept where it can be proved.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

#[path = "../../suite/methods/generator.rs"]
#[allow(dead_code, reason = "only its code is used, and not its claims")]
mod generator;

/// The source, if the program is proved and its cells are few.
pub fn contract(seed: u64) -> Option<String> {
    let mut rng = Pcg32::seed_from_u64(seed);
    let (low, span) = (rng.random_range(0..3), rng.random_range(1..5));
    let mut choose = |count| rng.random_range(0..count);
    let mut generator = generator::Generator::new(&mut choose);
    let (code, bits) =
        (generator.code().replace("HALT", "JMP finish"), generator.largest.count_ones());
    let source = format!(
        ".word u{bits} .unchecked .allow unused, unset .budget 2_000_000
        .const LOW = {low}  .const HIGH = {}
        .cell pair[2] = 0  .cell kept[2] = 2  .cell result = 4
        .input pair[..] LOW..=HIGH  .state kept[..] 0..=3 = 1
        .output [result] 0..=63  .output kept[..]  .output pair[..]
        .expect [result] % 2 == old[kept] % 2
        MOV [5] [kept]
        {code}
        finish: AND [kept] 3  AND [kept + 1] 3  AND [result] 62  AND [5] 1  OR [result] [5]  HALT",
        low + span
    );
    let image = tiny_core::asm::assemble(&source).ok()?.image()?;
    (tiny_core::Image::parse(&image).ok()?.cell_count() <= 256).then_some(source)
}
