//! Holds a `Translated` to an `Updatable`, on one image after another. A fuzz target shares this file.

use tiny_vm::asm::Assembler;
use tiny_vm::{CallError, FaultKind, Host, InputError, LoadError, OutputError, tiny_module};

use super::generator::Generator;

#[derive(Debug, Default)]
pub struct Tally {
    /// Images that both took.
    pub loaded: u32,
    /// Images that only the `Updatable` took.
    pub untranslatable: u32,
    pub halted: u32,
    pub failed: u32,
    pub out_of_fuel: u32,
    /// Calls that ended at a computed jump into an instruction, which only the `Updatable` follows.
    pub cut_short: u32,
}

/// It has little of everything, so that each of its failures comes up.
#[derive(Clone, Debug, Default, PartialEq)]
struct Terminal {
    printed: Vec<u8>,
    taken: u8,
}

impl Host for Terminal {
    fn write_byte(&mut self, byte: u8) -> Result<(), OutputError> {
        if self.printed.len() == 30 {
            return Err(OutputError::Full);
        }
        self.printed.push(byte);
        Ok(())
    }

    fn read_byte(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.random_byte())
    }

    fn random_byte(&mut self) -> Option<u8> {
        self.taken = (self.taken + 1).min(6);
        (self.taken < 6).then_some(self.taken * 41)
    }
}

const CONTRACT: &str = ".cell pair[2] = 0 .cell kept[2] = 2 .cell result = 4
    .input pair[..] .state kept[..] .output [result] .output pair[..]";

macro_rules! word {
    ($module:ident, $word:ident) => {
        mod $module {
            use super::*;

            tiny_module! {
                mod script {
                    .word $word  .cell pair[2] = 0  .cell kept[2] = 2  .cell result = 4
                    .input pair[..]  .state kept[..]  .output [result]  .output pair[..]
                    ADD [kept] [pair]  MOV [result] [kept]  HALT
                }
            }

            pub fn compare(images: &[Vec<u8>], inputs: &[i64], tally: &mut Tally) {
                let mut room = script::Room::<600, 48, 300>::new();
                let mut translated = script::Translated::new(&mut room);
                let mut updatable = script::Updatable::<600, 48>::new();
                for (turn, image) in images.iter().enumerate() {
                    let mut next = updatable.clone();
                    match (translated.load(image, 2000), next.load(image, 2000)) {
                        (Err(LoadError::Untranslatable(_) | LoadError::TooManySlots), Ok(())) => {
                            tally.untranslatable += 1;
                        }
                        (found, expected) => {
                            assert_eq!(found, expected, "for {image:02x?}");
                            tally.loaded += u32::from(found.is_ok());
                            updatable = next;
                        }
                    }
                    if turn == 3 {
                        translated.revert();
                        updatable.revert();
                    }
                    assert_eq!(translated.is_updated(), updatable.is_updated());

                    for pair in inputs.windows(2) {
                        let inputs = script::Inputs { pair: [pair[0] as $word, pair[1] as $word] };
                        let [mut host, mut expected_host] =
                            [Terminal::default(), Terminal::default()];
                        let found = translated.call_with(inputs, &mut host);
                        if found == Err(CallError::Fault(FaultKind::JumpIntoInstruction)) {
                            tally.cut_short += 1;
                            continue;
                        }
                        let expected = updatable.call_with(inputs, &mut expected_host);
                        assert_eq!(
                            (found, host, translated.state()),
                            (expected, expected_host, updatable.state()),
                            "with {inputs:?} for {image:02x?}"
                        );
                        match found {
                            Ok(_) => tally.halted += 1,
                            Err(CallError::OutOfFuel) => tally.out_of_fuel += 1,
                            Err(_) => tally.failed += 1,
                        }
                    }
                }
            }
        }
    };
}

word!(with_u8, u8);
word!(with_u16, u16);
word!(with_u32, u32);
word!(with_i16, i16);
word!(with_i32, i32);
word!(with_i64, i64);

/// How many scripts one comparison makes.
pub const SCRIPTS: u32 = 6;

/// Makes some scripts of one word, of which a third are damaged, and loads and calls each in turn.
pub fn compare(choose: &mut dyn FnMut(u32) -> u32, tally: &mut Tally) {
    let mut generator = Generator::new(choose);
    let images: Vec<_> =
        (0..SCRIPTS).filter_map(|turn| image(&mut generator, turn % 3 == 1)).collect();
    let inputs = [0; 4].map(|_| generator.number());
    let compare = match generator.word {
        "u8" => with_u8::compare,
        "u16" => with_u16::compare,
        "u32" => with_u32::compare,
        "i16" => with_i16::compare,
        "i32" => with_i32::compare,
        _ => with_i64::compare,
    };
    compare(&images, &inputs, tally);
}

/// It claims any worst case, so that a run may be out of fuel at any instruction.
fn image(generator: &mut Generator<'_>, is_damaged: bool) -> Option<Vec<u8>> {
    let code = generator.code();
    let source = format!(".word {} {CONTRACT}\n{code}", generator.word);
    // Bytes cannot jump past offset 255.
    let program = Assembler::new().unchecked().assemble("generated", source).ok()?;
    let mut image = if generator.word == "i64" || generator.below(2) == 0 {
        program.compact_image()
    } else {
        program.image()
    }?;
    let steps = if generator.below(3) == 0 { 1 + generator.below(40) } else { 2000 };
    image[16..20].copy_from_slice(&steps.to_le_bytes());
    // Without its proof, a script with an `MMOV` asks for every cell.
    image[12..16].copy_from_slice(&47u32.to_le_bytes());

    let end = image.len() - 4;
    for _ in 0..if is_damaged { 1 + generator.below(3) } else { 0 } {
        let from_end = 1 + generator.below(end as u32 * 2 / 3) as usize;
        image[end - from_end] = match generator.below(3) {
            0 => image[end - from_end].wrapping_add(1),
            1 => generator.below(52) as u8,
            _ => generator.below(256) as u8,
        };
    }
    let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
    let crc = !image[..end].iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step));
    image[end..].copy_from_slice(&crc.to_le_bytes());
    Some(image)
}
