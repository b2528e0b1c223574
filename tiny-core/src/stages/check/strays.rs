//! Turns passages that lead to no instruction into errors, without refusing a correct program.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};

use super::witness;
use crate::flow::{Passage, Stray, Subject};
use crate::machine::{Instruction, Word};
use crate::program::diagnostic::{Diagnostic, Lint};
use crate::program::linked::Role;
use crate::program::report::{Audience, Report};
use crate::program::wording::{brief, counted};

pub(super) fn judge<W: Word>(
    subject: &Subject<'_, W>,
    strays: &BTreeSet<Stray>,
    report: &mut Report,
) {
    if strays.is_empty() {
        return;
    }
    let sightings = witness::search(subject, strays);
    let any_taken = strays.iter().any(|stray| sightings.took(stray));
    let index_help = index_help(subject, report.audience);
    for stray in strays {
        let found = describe(subject, stray, index_help);
        let is_taken = sightings.took(stray);
        let doubt = match stray.passage {
            _ if is_taken => None,
            Passage::Start => None,
            // The text itself is wrong there. Runs that end in another error say nothing for it.
            Passage::Direct | Passage::Onward | Passage::Return
                if !sightings.is_exhaustive || any_taken =>
            {
                None
            }
            Passage::Direct => Some("no run takes this jump"),
            _ if sightings.is_exhaustive => continue,
            _ => Some("this happens only if the comparisons on the way allow it"),
        };
        report.add(match doubt {
            None => found,
            Some(doubt) => found.into_warning(Lint::PossibleFault).with_note(doubt),
        });
        if report.is_full() {
            break;
        }
    }
}

/// The mend to offer if every numeric target would make sense as an instruction's index.
fn index_help<W: Word>(subject: &Subject<'_, W>, audience: Audience) -> Option<&'static str> {
    let count = subject.instructions().count();
    let mut jumps = subject.instructions().filter(|(_, instruction)| instruction.mnemonic.jumps());
    let fits = jumps.all(|(offset, jump)| {
        let is_label = subject.linked.roles[offset + 1] == Role::LabelOperand;
        jump.direct_target().is_some_and(|target| is_label || target < count)
    });
    fits.then_some(match audience {
        Audience::Command => {
            "targets count words; if these count instructions, add `.jumps index` or pass `--jumps \
             index`"
        }
        _ => "targets count words; if these count instructions, add `.jumps index`",
    })
}

fn describe<W: Word>(
    subject: &Subject<'_, W>,
    stray: &Stray,
    index_help: Option<&str>,
) -> Diagnostic {
    let Stray { from, to, passage } = *stray;
    let (spans, roles) = (&subject.linked.spans, &subject.linked.roles);
    let is_jump = matches!(passage, Passage::Direct | Passage::Indirect);
    let span = spans[from + usize::from(is_jump)];
    let target: String = match passage {
        Passage::Direct => brief(&subject.code[from + 1]),
        _ if to == usize::MAX => "a value that is no offset".into(),
        _ => format!("{to}"),
    };
    let mend = index_help
        .filter(|_| is_jump && roles[from + 1] == Role::Operand)
        .unwrap_or("jump to a label");

    match roles.get(to) {
        Some(Role::Data) => {
            let fault = Instruction::decode(&subject.code, to).map_or_else(
                |fault| fault.kind().to_string(),
                |_| "it lacks operands, and would run on into the next subroutine".into(),
            );
            Diagnostic::error(spans[to], format!("this word of data is run as code: {fault}"))
                .with_help("put a `HALT` or a jump before the data")
        }
        Some(Role::Fence) | None if to <= roles.len() => {
            // The last instruction is to blame, also where a subroutine returns to after it.
            let is_return = passage == Passage::Return;
            let last =
                roles[..to].iter().rposition(|role| *role == Role::Opcode).filter(|_| is_return);
            if is_jump {
                Diagnostic::error(
                    span,
                    format!("this jumps to {target}, just past the last instruction"),
                )
                .with_help(
                    index_help
                        .filter(|_| roles[from + 1] == Role::Operand)
                        .unwrap_or("add `HALT` at the end"),
                )
            } else {
                Diagnostic::error(
                    last.map_or(span, |last| spans[last]),
                    "the program runs off its end after this",
                )
                .with_help("add `HALT`")
            }
        }
        None => Diagnostic::error(span, format!("this jumps to {target}, outside the code"))
            .with_note(format!("the code has {}", counted(roles.len(), "word")))
            .with_help(mend),
        Some(_) => {
            let start = (0..to)
                .rfind(|&start| matches!(roles[start], Role::Opcode | Role::ImpliedOpcode))
                .unwrap_or(0);
            let inside = Instruction::decode(&subject.code, start)
                .map(|found| format!("`{}`", brief(found)))
                .unwrap_or_default();
            if is_jump {
                Diagnostic::error(
                    span,
                    format!(
                        "this jumps to {target}, inside the instruction {inside} at offset {start}"
                    ),
                )
                .with_help(mend)
            } else {
                Diagnostic::error(
                    span,
                    format!("this data, run as code, ends inside the instruction {inside}"),
                )
                .with_help("give it all its operands")
            }
        }
    }
}
