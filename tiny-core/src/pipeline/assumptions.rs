//! Shows that what a proof assumes can be so. From a false assumption, anything could be proved.

use alloc::format;
use alloc::vec;
use alloc::vec::Vec;

use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::wording::{brief, joined};
use crate::flow::{Decoded, Graph};
use crate::ir::claims::{Assumption, Claim, Claims, Expectation};
use crate::ir::clause::ClauseRole;
use crate::ir::condition::{Condition, Moment, Node};
use crate::ir::contract::Field;
use crate::ir::linked::{Linked, Role};
use crate::machine::Word;
use crate::machine::isa::Mnemonic;
use crate::numbers::integer::Integer;
use crate::numbers::interval::IntervalSet;
use crate::stages::prove::{Methods, Unproved, prove};

/// The most fields that an error lists.
const MOST_LISTED: usize = 8;

pub(super) fn check<W: Word>(
    linked: &Linked,
    claims: &Claims,
    methods: Methods,
) -> Result<(), Unproved> {
    let of_role = |role| claims.assumed.iter().filter(move |assumption| assumption.role == role);
    of_role(ClauseRole::Invariant)
        .try_for_each(|invariant| holds_initially(invariant, &linked.contract))?;
    can_be_met::<W>(of_role(ClauseRole::Requires).cloned().collect(), linked, claims, methods)
}

fn cells_read<'a>(assumptions: impl IntoIterator<Item = &'a Assumption>) -> IntervalSet {
    let cells = assumptions
        .into_iter()
        .flat_map(|assumption| Condition(&assumption.nodes).cells_read(Moment::Start));
    IntervalSet::new(cells.collect())
}

fn holds_initially(invariant: &Assumption, fields: &[Field]) -> Result<(), Unproved> {
    let initial = |address: &Integer| {
        let field = fields.iter().find(|field| field.contains(address));
        field.and_then(Field::initial).cloned().unwrap_or_default()
    };
    if Condition(&invariant.nodes).holds(initial) {
        return Ok(());
    }
    let read = cells_read([invariant]);
    let values = fields.iter().filter_map(|field| {
        let cells = field.cells()?;
        let is_read = !read.overlapping(&cells.low, &cells.high).is_empty();
        is_read.then_some(format!("{} = {}", field.selection(), brief(field.initial()?)))
    });
    let mut error =
        Diagnostic::error(invariant.span, "refuted: the initial state breaks this invariant");
    let values = joined(values.take(MOST_LISTED));
    if !values.is_empty() {
        error = error.with_note(format!("it starts with {values}"));
    }
    let error = error.with_help("give the state other initial values, as in `.state n 0..=9 = 5`");
    Err(Unproved::refuted(error))
}

/// Some input meets the requirements exactly if, under them, the claim `false` is refuted.
fn can_be_met<W: Word>(
    assumed: Vec<Assumption>,
    linked: &Linked,
    claims: &Claims,
    methods: Methods,
) -> Result<(), Unproved> {
    let Some(&Assumption { span, .. }) = assumed.last() else { return Ok(()) };
    let read = cells_read(&assumed);
    let never = Claim { expectation: Expectation::Holds(vec![Node::Number(Integer::ZERO)]), span };
    let claims = Claims {
        inputs: claims
            .inputs
            .iter()
            .filter(|input| read.contains(&input.address))
            .cloned()
            .collect(),
        all: vec![never],
        assumed,
        budget: claims.budget,
        ..Claims::default()
    };
    let halt = Linked {
        word_size: linked.word_size,
        words: vec![u64::from(Mnemonic::Halt.forms()[0].opcode).into()],
        roles: vec![Role::Opcode],
        spans: vec![span],
        cells_named: linked.cells_named,
        ..Linked::default()
    };
    let decoded =
        Decoded::<W>::new(&halt).ok_or_else(|| Unproved::internal("`HALT` is not a word"))?;
    match prove(&halt, &Graph::new(&decoded), &claims, methods) {
        Err(Unproved::Refuted(_)) => Ok(()),
        Ok(_) => {
            let error =
                Diagnostic::error(span, "refuted: no input in range meets every `.requires`");
            Err(Unproved::refuted(
                error.with_help("no call could succeed, so loosen one, or a range"),
            ))
        }
        Err(Unproved::Undecided(_)) => {
            let error = Diagnostic::error(
                span,
                "undecided: no input was found that meets every `.requires`",
            );
            let error = Diagnostic {
                is_undecided: true,
                ..error.with_help("simplify them, or raise `.budget`")
            };
            Err(Unproved::Undecided(error.into()))
        }
        Err(internal) => Err(internal),
    }
}
