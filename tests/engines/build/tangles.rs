//! Random code whose calls and returns break the usual pattern, to mislead an emitter that guesses.

use rand::RngExt;
use rand_pcg::Pcg32;

/// The cell that counts entries into subroutines. It only rises, so a jump on one value of it is
/// taken once, and most programs halt.
const ENTRIES: &str = "[10]";
/// The return cell of the subroutine `by_hand`, which has no `.sub`.
const LINK: u32 = 11;
/// A cell for computed jumps.
const NEXT: &str = "[12]";
/// The words of the `MOV` that starts a call.
const STORE_WORDS: u32 = 3;

const STATEMENTS: u32 = 6;

/// Code that ends by jumping to `finish`. It folds the way that it took into the cell `[1]`.
pub fn code(rng: &mut Pcg32) -> String {
    let mut text = String::new();
    for index in 0..STATEMENTS {
        let statement = statement(rng, index);
        text += &format!("at{index}: {statement} ADD [1] [1] ADD [1] {index}\n");
    }
    text += &format!("at{STATEMENTS}: JMP finish\n");
    if rng.random() {
        // Unreachable, and aimed at the `JMP` of a call, if that statement is one.
        text += &format!("JMP {} + {STORE_WORDS}\n", any_label(rng));
    }
    text += &format!("by_hand: {} JMP [{LINK}]\n", subroutine_body(rng));
    text += &format!(".sub inner {} .end\n", subroutine_body(rng));
    text + &format!(".sub outer CALL inner {} .end\n", subroutine_body(rng))
}

fn any_label(rng: &mut Pcg32) -> String {
    format!("at{}", rng.random_range(0..STATEMENTS))
}

fn statement(rng: &mut Pcg32, index: u32) -> String {
    let later = format!("at{}", rng.random_range(index + 1..=STATEMENTS));
    let back = format!("back{index}");
    match rng.random_range(0..12) {
        0..4 => "CALL inner".into(),
        4 => "CALL outer".into(),
        5 | 6 => format!("MOV [{LINK}] {back} JMP by_hand {back}:"),
        7 => format!(".data 0x08, {LINK}, {back}, 0x0f, by_hand {back}:"),
        // The first literal is not a target, though it equals the offset of a call's `JMP`.
        8 => format!("MOV {NEXT} {} + {STORE_WORDS} MOV {NEXT} {later} JMP {NEXT}", any_label(rng)),
        9 => format!("MOV [{LINK}] {later} JGT by_hand [0] 1"),
        // Enters the subroutine with no call, so that it returns to an earlier caller.
        10 => format!("JEQ by_hand {ENTRIES} {}", rng.random_range(1..4)),
        _ => format!("JGT {later} [0] [2]"),
    }
}

fn subroutine_body(rng: &mut Pcg32) -> String {
    let twist = match rng.random_range(0..8) {
        0..5 => format!("JEQ {} {ENTRIES} {}", any_label(rng), rng.random_range(1..5)),
        5 => format!("MOV [6] {LINK} MOV [7] 8 MOV [8] at{STATEMENTS} MMOV [6] [7]"),
        _ => String::new(),
    };
    format!("ADD {ENTRIES} 1 ADD [4] 2 {twist}")
}
