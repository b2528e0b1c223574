//! Bounds on what the assembler takes in, so that no input exhausts time or memory.
//! `docs/language.md` states them.

/// Bytes of source, over the main file and every inclusion.
pub(crate) const SOURCE_BYTES: usize = 16 << 20;
/// Tokens, over the main file and every inclusion.
pub(crate) const TOKENS: usize = 4_000_000;
/// Words of code.
pub(crate) const CODE_WORDS: usize = 4_000_000;
/// Files that include one another.
pub(crate) const INCLUDE_DEPTH: usize = 32;
/// `.include` directives followed.
pub(crate) const INCLUSIONS: usize = 4096;
/// Constants defined by later constants, brackets in a formula or a macro's input, and blocks.
pub(crate) const NESTING: usize = 128;
/// Cells that `.cell` declares, in all.
pub(crate) const DECLARED_CELLS: u64 = 1 << 24;
/// Cells that an image can count. Only `i64` words can address more, and none of those is declared.
pub(crate) const COUNTED_CELLS: u64 = 1 << 32;
/// Characters in a name.
pub(crate) const NAME_LENGTH: usize = 256;
/// Digits in a number.
pub(crate) const DIGITS: usize = 20_000;
/// Bytes that all the evaluated operands take beyond their fixed size.
pub(crate) const VALUE_BYTES: usize = 128 << 20;
/// Bits in any part of a claim about fixed words.
pub(crate) const CLAIM_BITS: u64 = 512;
/// Numbers, cells and operators in all claims and clauses, with each `sum`, `all` and `any` spelled out.
pub(crate) const CLAIM_PARTS: usize = 4_000_000;
/// Cells that are inputs or state, or outputs with a range. A cell that is two of those counts once.
pub(crate) const RANGED_CELLS: u64 = 1 << 20;
/// Names in a contract.
pub(crate) const FIELDS: usize = 255;
/// The `.requires`, `.invariant` and `.ensures` of a contract.
pub(crate) const CLAUSES: usize = 255;
/// Errors reported, and likewise warnings.
pub(crate) const DIAGNOSTICS: usize = 100;
/// The flow checks do not work out an unbounded product that is larger than this.
pub(crate) const FOLLOWED_VALUE_BYTES: usize = 16;
