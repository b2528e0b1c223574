//! The value of a sum, some of whose terms may not be known yet.

use alloc::vec::Vec;

use crate::numbers::integer::Integer;

/// Stands for a Rust expression, which only rustc can evaluate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RustId {
    pub(crate) index: usize,
    /// The index of the first Rust expression with the same tokens.
    /// A proof takes the two to be equal, and the
    /// expansion checks that.
    pub(crate) first_alike: usize,
}

/// Stands for some cells that the assembler has yet to give addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RequestId(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unknown {
    Rust(RustId),
    /// The address of a cell that has none yet.
    Cell(RequestId),
}

/// A known part, plus a multiple of each unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value {
    /// The known part.
    pub known: Integer,
    /// Sorted, and with no factor of zero.
    pub(crate) unknowns: Vec<(Unknown, i64)>,
    pub(crate) involves_label: bool,
    /// How many labels of `.data` are added, less those subtracted. If that is exactly 1, the
    /// value is an offset into the data.
    pub(crate) data_labels: i8,
}

impl Value {
    pub(crate) fn of(known: impl Into<Integer>) -> Self {
        Self { known: known.into(), ..Self::default() }
    }

    pub(crate) fn offset(offset: usize) -> Self {
        Self { involves_label: true, ..Self::of(offset) }
    }

    pub(crate) fn unknown(unknown: Unknown) -> Self {
        Self { unknowns: alloc::vec![(unknown, 1)], ..Self::default() }
    }

    /// `self + factor * other`, unless that overflows.
    pub(crate) fn add_multiple(mut self, factor: i64, other: &Self) -> Option<Self> {
        self.known = self.known.add_multiple(factor, &other.known)?;
        self.involves_label |= other.involves_label;
        let added = factor.saturating_mul(other.data_labels.into());
        self.data_labels =
            added.saturating_add(self.data_labels.into()).try_into().unwrap_or(i8::MAX);
        for &(unknown, multiple) in &other.unknowns {
            let added = multiple.checked_mul(factor)?;
            match self.unknowns.binary_search_by_key(&unknown, |&(unknown, _)| unknown) {
                Ok(at) => self.unknowns[at].1 = self.unknowns[at].1.checked_add(added)?,
                Err(at) => self.unknowns.insert(at, (unknown, added)),
            }
        }
        self.unknowns.retain(|&(_, multiple)| multiple != 0);
        Some(self)
    }

    pub(crate) fn awaits_cells(&self) -> bool {
        // Cells sort after Rust values.
        matches!(self.unknowns.last(), Some((Unknown::Cell(_), _)))
    }

    /// If it is a constant plus the address of a cell that has none yet: that cell.
    pub(crate) fn base_cell(&self) -> Option<RequestId> {
        match self.unknowns[..] {
            [(Unknown::Cell(request), 1)] => Some(request),
            _ => None,
        }
    }

    /// The index of each Rust value in it, with its factor.
    pub fn rust_terms(&self) -> impl Iterator<Item = (usize, i64)> {
        self.unknowns.iter().filter_map(|&(unknown, factor)| match unknown {
            Unknown::Rust(RustId { index, .. }) => Some((index, factor)),
            Unknown::Cell(_) => None,
        })
    }

    /// For each Rust value in it that is written like an earlier one: that one's index, and its own.
    pub fn alike(&self) -> impl Iterator<Item = (usize, usize)> {
        self.unknowns.iter().filter_map(|&(unknown, _)| match unknown {
            Unknown::Rust(RustId { index, first_alike }) if index != first_alike => {
                Some((first_alike, index))
            }
            _ => None,
        })
    }

    /// A key that is equal for values that are written alike.
    pub(crate) fn as_written(&self) -> Self {
        let mut key = Self::of(self.known.clone());
        for &(mut unknown, factor) in &self.unknowns {
            if let Unknown::Rust(id) = &mut unknown {
                id.index = id.first_alike;
            }
            key.unknowns.push((unknown, factor));
        }
        key.unknowns.sort_unstable();
        key
    }

    /// The value, if all of it is known.
    pub fn exact(&self) -> Option<&Integer> {
        self.unknowns.is_empty().then_some(&self.known)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.known.heap_bytes() + size_of_val(&self.unknowns[..])
    }
}
