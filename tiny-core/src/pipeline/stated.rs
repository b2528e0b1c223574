//! `.image`, by which the listing of an image gives that image again.
//!
//! The listing lacks the claims and the budget of the source, so its proof may be undecided, or find
//! other figures. It may never find that the stated ones are too low.

use alloc::format;

use crate::diagnostics::diagnostic::{Diagnostic, Lint};
use crate::diagnostics::report::Report;
use crate::diagnostics::wording::counted;
use crate::ir::claims::{Claim, Claims, Expectation, StatedImage};
use crate::ir::linked::Linked;
use crate::ir::proof::{Certainty, Proof};
use crate::limits;

/// Has the proof hold the program to the stated steps.
pub(super) fn claim_steps(claims: &mut Claims) {
    if let Some(StatedImage { steps: steps @ 1.., span, .. }) = claims.stated {
        claims.all.push(Claim { expectation: Expectation::StepsAtMost(steps), span });
    }
}

pub(super) fn not_proved_again(undecided: Diagnostic) -> Diagnostic {
    undecided
        .with_note("so this program is not proved, and its image only repeats what `.image` says")
        .into_warning(Lint::Unproved)
}

/// Gives a program the stated figures, after its proof if it has one.
pub(super) fn apply(stated: StatedImage, linked: &mut Linked, report: &mut Report) {
    let StatedImage { version, cells, steps, span } = stated;
    let needed_version = linked.image_version();
    // Without a proof, a listing cannot tell instructions from data that looks like them.
    let flaw = if steps == 0 {
        let ends = linked.contract.iter().filter_map(|field| field.cells()?.high.to::<u64>());
        ends.max()
            .filter(|&last| last >= cells)
            .map(|last| format!("its contract has a field at {last}"))
    } else if version < needed_version {
        Some(format!("it needs version {}", needed_version as u8))
    } else if cells < linked.cells_used().min(limits::COUNTED_CELLS) {
        Some(format!("it reaches {}", counted(linked.cells_used(), "cell")))
    } else {
        None
    };
    if let Some(flaw) = flaw {
        let error = Diagnostic::error(span, format!("this does not fit the program: {flaw}"));
        return report.add(error.with_help("remove it, since it describes another image"));
    }
    linked.opcode_version = version;
    linked.cells_named = cells;
    linked.proof = match linked.proof.take() {
        _ if steps == 0 => None,
        Some(proof) if proof.max_steps == steps => Some(proof),
        Some(proof) => Some(Proof { max_steps: steps, certainty: Certainty::Bound, ..proof }),
        None => Some(Proof { max_steps: steps, certainty: Certainty::Stated, ..Proof::default() }),
    };
}
