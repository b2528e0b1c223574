//! Checks the clauses of a contract on values that the `tiny` command has.

use alloc::string::String;
use alloc::vec::Vec;

use crate::ir::clause::{ClauseRole, ContractClause};
use crate::ir::condition::{Condition, Moment, Node};
use crate::ir::linked::Linked;
use crate::numbers::integer::Integer;

/// The clauses of one contract, each with its role and its text.
#[derive(Debug)]
pub struct ClauseChecker(Vec<(ClauseRole, String, Vec<Node>)>);

impl ClauseChecker {
    pub(super) fn of(Linked { clauses, contract, .. }: &Linked) -> Self {
        let prepare = |ContractClause { role, text, condition, .. }: &ContractClause| {
            Some((*role, text.clone(), clauses.nodes(condition, contract, Moment::End)?))
        };
        Self(clauses.all.iter().filter_map(prepare).collect())
    }

    /// The text of each clause of a role that does not hold, where `cell` gives the values of the cells.
    pub fn broken(
        &self,
        role: ClauseRole,
        cell: impl Fn(Moment, &Integer) -> Integer,
    ) -> impl Iterator<Item = &str> {
        let holds = move |nodes| {
            let mut unlimited = u64::MAX;
            Condition(nodes).evaluate(&mut Vec::new(), &mut unlimited, &cell) == Ok(Integer::ONE)
        };
        let broken = self.0.iter().filter(move |(own, _, nodes)| *own == role && !holds(nodes));
        broken.map(|(_, text, _)| text.as_str())
    }
}
