//! Turns edges that lead to no instruction into errors, without refusing a correct program.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};

use super::witness;
use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::{Audience, Report};
use crate::diagnostics::wording::{brief, counted};
use crate::flow::{BadTarget, Decoded, EdgeKind};
use crate::ir::linked::Role;
use crate::machine::{Instruction, Word};

pub(super) fn judge<W: Word>(
    decoded: &Decoded<'_, W>,
    bad_targets: &BTreeSet<BadTarget>,
    report: &mut Report,
) {
    if bad_targets.is_empty() {
        return;
    }
    let observed = witness::search(decoded, bad_targets);
    let any_taken = bad_targets.iter().any(|bad_target| observed.took(bad_target));
    let index_help = index_help(decoded, report.audience);
    for bad_target in bad_targets {
        let found = describe(decoded, bad_target, index_help);
        let is_taken = observed.took(bad_target);
        let doubt = match bad_target.edge {
            _ if is_taken => None,
            EdgeKind::Start => None,
            // The text itself is wrong there. Runs that end in another error say nothing for it.
            EdgeKind::Direct | EdgeKind::Onward | EdgeKind::Return
                if !observed.is_exhaustive || any_taken =>
            {
                None
            }
            EdgeKind::Direct => Some("no run takes this jump"),
            _ if observed.is_exhaustive => continue,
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
fn index_help<W: Word>(decoded: &Decoded<'_, W>, audience: Audience) -> Option<&'static str> {
    let count = decoded.instructions().count();
    let mut jumps = decoded.instructions().filter(|(_, instruction)| instruction.mnemonic.jumps());
    let fits = jumps.all(|(offset, jump)| {
        let is_label = decoded.linked.roles[offset + 1] == Role::LabelOperand;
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
    decoded: &Decoded<'_, W>,
    bad_target: &BadTarget,
    index_help: Option<&str>,
) -> Diagnostic {
    let BadTarget { from, to, edge } = *bad_target;
    let (spans, roles) = (&decoded.linked.spans, &decoded.linked.roles);
    let is_jump = matches!(edge, EdgeKind::Direct | EdgeKind::Indirect);
    let span = spans[from + usize::from(is_jump)];
    let target: String = match edge {
        EdgeKind::Direct => brief(&decoded.code[from + 1]),
        _ if to == usize::MAX => "a value that is no offset".into(),
        _ => format!("{to}"),
    };
    let mend = index_help
        .filter(|_| is_jump && roles[from + 1] == Role::Operand)
        .unwrap_or("jump to a label");

    match roles.get(to) {
        Some(Role::Data) => {
            let fault = Instruction::decode(&decoded.code, to).map_or_else(
                |fault| fault.kind().to_string(),
                |_| "it lacks operands, and would run on into the next subroutine".into(),
            );
            Diagnostic::error(spans[to], format!("this word of data is run as code: {fault}"))
                .with_help("put a `HALT` or a jump before the data")
        }
        Some(Role::Fence) | None if to <= roles.len() => {
            // The last instruction is to blame, also where a subroutine returns to after it.
            let is_return = edge == EdgeKind::Return;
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
            let inside = Instruction::decode(&decoded.code, start)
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
