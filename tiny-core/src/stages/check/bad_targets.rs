//! Turns edges that lead to no instruction into errors, without refusing a correct program.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};

use super::witness;
use crate::diagnostics::diagnostic::{Diagnostic, Lint, Remedy};
use crate::diagnostics::report::Report;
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
    let may_count_instructions = targets_could_be_indices(decoded);
    for bad_target in bad_targets {
        let found = describe(decoded, bad_target, may_count_instructions);
        let is_taken = observed.took(bad_target);
        let doubt = match bad_target.edge {
            _ if is_taken => None,
            EdgeKind::Start => None,
            // These edges are written in the source, so they are errors unless a complete search
            // shows that no run takes them. Runs that stop at another bad target show nothing.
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

/// Whether every numeric target would make sense as the index of an instruction.
fn targets_could_be_indices<W: Word>(decoded: &Decoded<'_, W>) -> bool {
    let count = decoded.instructions().count();
    let mut jumps = decoded.instructions().filter(|(_, instruction)| instruction.mnemonic.jumps());
    jumps.all(|(offset, jump)| {
        let is_label = decoded.linked.roles[offset + 1] == Role::LabelOperand;
        jump.direct_target().is_some_and(|target| is_label || target < count)
    })
}

fn describe<W: Word>(
    decoded: &Decoded<'_, W>,
    bad_target: &BadTarget,
    may_count_instructions: bool,
) -> Diagnostic {
    let BadTarget { from, to, edge } = *bad_target;
    let spans = &decoded.linked.spans;
    let roles = &decoded.linked.roles;
    let is_jump = matches!(edge, EdgeKind::Direct | EdgeKind::Indirect);
    let span = spans[from + usize::from(is_jump)];
    let target: String = match edge {
        EdgeKind::Direct => brief(&decoded.code[from + 1]),
        _ if to == usize::MAX => "a value that is not an offset".into(),
        _ => format!("{to}"),
    };
    let is_numeric_jump = is_jump && roles[from + 1] == Role::Operand;
    let with_fix = |error: Diagnostic, otherwise: &str| {
        if may_count_instructions && is_numeric_jump {
            error.with_remedy(Remedy::JumpsByIndex)
        } else {
            error.with_help(otherwise)
        }
    };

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
            let last = match edge {
                EdgeKind::Return => roles[..to].iter().rposition(|role| *role == Role::Opcode),
                _ => None,
            };
            if is_jump {
                let message = format!("this jumps to {target}, just past the last instruction");
                with_fix(Diagnostic::error(span, message), "add `HALT` at the end")
            } else {
                Diagnostic::error(
                    last.map_or(span, |last| spans[last]),
                    "the program runs off its end after this",
                )
                .with_help("add `HALT`")
            }
        }
        Some(Role::Descriptor) => {
            let message = format!("this jumps to {target}, into the tables after the code");
            with_fix(Diagnostic::error(span, message), "jump to a label")
        }
        None => {
            let error =
                Diagnostic::error(span, format!("this jumps to {target}, outside the code"))
                    .with_note(format!("the code has {}", counted(roles.len(), "word")));
            with_fix(error, "jump to a label")
        }
        Some(_) => {
            let start = (0..to)
                .rfind(|&start| matches!(roles[start], Role::Opcode | Role::ImpliedOpcode))
                .unwrap_or(0);
            let inside = Instruction::decode(&decoded.code, start)
                .map(|found| format!("`{}`", brief(found)))
                .unwrap_or_default();
            if is_jump {
                let message = format!(
                    "this jumps to {target}, inside the instruction {inside} at offset {start}"
                );
                with_fix(Diagnostic::error(span, message), "jump to a label")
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
