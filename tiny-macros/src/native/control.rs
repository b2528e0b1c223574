//! The Rust for a nest of loops.
//!
//! A jump back is a `continue`, and a jump forward a `break` out of a labelled block that ends
//! where the target starts. A jump into the side of a loop also sets `seek`, which that loop's
//! head then passes on. Resuming a run is one more such jump, from the top of the function.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Lifetime;
use tiny_core::__private::asm::{Item, Linked, Nest};
use tiny_core::FaultKind;

use super::blocks::{Block, BlockId, Onward, Taken};
use super::groups::{first_block, group};
use super::mode::{Mode, Stop};
use super::operations::{Operation, tables};
use super::registers::Cells;
use crate::values::index;

/// A loop, by its header, or the function as a whole.
type Region = Option<BlockId>;

/// Far short of what overflows rustc's stack.
const MOST_NESTING: usize = 256;

/// Code that runs the blocks, from the one in `seek`, until it breaks out of `'leave`.
pub(super) fn body(
    mode: Mode,
    linked: &Linked,
    blocks: &[Block],
    mut nest: Nest,
    cells: &Cells,
    reserves: &[Option<usize>],
    entries: &[BlockId],
) -> TokenStream {
    let (mut body, depth) = emit(mode, linked, blocks, &nest, cells, reserves, entries);
    if depth > MOST_NESTING {
        group(&mut nest);
        body = emit(mode, linked, blocks, &nest, cells, reserves, entries).0;
    }
    let tables = tables(linked, blocks.iter().flat_map(|block| &block.instructions));
    quote!(#tables #body)
}

fn emit(
    mode: Mode,
    linked: &Linked,
    blocks: &[Block],
    nest: &Nest,
    cells: &Cells,
    reserves: &[Option<usize>],
    entries: &[BlockId],
) -> (TokenStream, usize) {
    let mut emitter = Emitter {
        mode,
        linked,
        blocks,
        nest,
        cells,
        reserves,
        side_entries: BTreeMap::new(),
        first_jumps: BTreeMap::new(),
        position: 0,
    };
    emitter.side_entries.entry(None).or_default().extend(entries.iter().filter(|&&id| id != 0));
    entries.iter().for_each(|&id| emitter.route(&[], id));
    for (id, block) in blocks.iter().enumerate() {
        block.successors().for_each(|next| emitter.route(emitter.kept(id, next), next));
    }
    let code = emitter.region(None, &nest.items);

    (code.tokens, code.depth)
}

struct Emitter<'a> {
    mode: Mode,
    linked: &'a Linked,
    blocks: &'a [Block],
    nest: &'a Nest,
    cells: &'a Cells,
    reserves: &'a [Option<usize>],
    /// The blocks that each region's head must be able to seek.
    side_entries: BTreeMap<Region, BTreeSet<BlockId>>,
    /// For each item, named by its first block: the position of the first `break` to it.
    first_jumps: BTreeMap<BlockId, usize>,
    /// Counts the fragments of code emitted.
    position: usize,
}

/// Emitted code.
#[derive(Default)]
struct Fragment {
    tokens: TokenStream,
    start: usize,
    depth: usize,
}

fn label(kind: &str, block: BlockId) -> Lifetime {
    Lifetime::new(&format!("'{kind}_{block}"), Span::call_site())
}

impl<'a> Emitter<'a> {
    /// Whether a jump goes back to a block that heads no loop, as in the deepest ones.
    fn goes_round(&self, from: BlockId, to: BlockId) -> bool {
        self.nest.places[to] <= self.nest.places[from] && !self.nest.around[from].contains(&to)
    }

    /// The loops around a jump that it stays inside without passing their heads.
    fn kept(&self, from: BlockId, to: BlockId) -> &'a [BlockId] {
        let around = &self.nest.around[from];
        let shared = self.nest.around[to].len() - self.entered(around, to).len();
        if self.goes_round(from, to) { &around[..shared - 1] } else { around }
    }

    /// The headers of the loops that a jump to `to` enters, from within the loops `from`.
    fn entered(&self, from: &[BlockId], to: BlockId) -> &[BlockId] {
        let around = &self.nest.around[to];
        &around[around.iter().zip(from).take_while(|(a, b)| a == b).count()..]
    }

    /// Notes the heads of the loops that a jump enters from the side.
    fn route(&mut self, from: &[BlockId], to: BlockId) {
        let sides: Vec<_> = self
            .entered(from, to)
            .iter()
            .copied()
            .filter(|&header| header != to)
            .map(Some)
            .collect();
        for region in sides {
            self.side_entries.entry(region).or_default().insert(to);
        }
    }

    fn break_to(&mut self, item: BlockId) -> TokenStream {
        self.first_jumps.entry(item).or_insert(self.position);
        let label = label("to", item);
        quote!(break #label;)
    }

    fn jump(&mut self, from: BlockId, to: BlockId) -> TokenStream {
        let around = &self.nest.around[from];
        if around.contains(&to) {
            let label = label("loop", to);
            return quote!(continue #label;);
        }
        if self.goes_round(from, to) {
            let label = label("loop", around[self.kept(from, to).len()]);
            return quote!(seek = #to; continue #label;);
        }
        let item = self.entered(around, to).first().copied().unwrap_or(to);
        let seek = (item != to).then(|| quote!(seek = #to;));
        let jump = self.break_to(item);
        quote!(#seek #jump)
    }

    /// Passes `seek` on to the item that holds its block. Zero seeks nothing.
    fn head(&mut self, region: Region) -> Option<TokenStream> {
        let sought = self.side_entries.get(&region)?.clone();
        let around = region.map_or(&[][..], |header| &self.nest.around[header]);
        let mut by_item = BTreeMap::<_, Vec<_>>::new();
        for block in sought {
            let item = self.entered(around, block).first().copied().unwrap_or(block);
            by_item.entry((item, item == block)).or_default().push(block);
        }
        let arms = by_item.into_iter().map(|((item, arrives), blocks)| {
            let arrive = arrives.then(|| quote!(seek = 0;));
            let jump = self.break_to(item);
            quote!(#(#blocks)|* => { #arrive #jump })
        });
        let arms: TokenStream = arms.collect();
        Some(quote!(if seek != 0 { match seek { #arms _ => seek = 0 } }))
    }

    fn region(&mut self, region: Region, items: &[Item]) -> Fragment {
        self.position += 1;
        let mut head = self.head(region).unwrap_or_default();
        // The copies for resuming come before the program's start.
        if region.is_none() && items.first().map(first_block) != Some(0) {
            head.extend(self.break_to(0));
        }
        let mut fragments = vec![Fragment { start: self.position, tokens: head, depth: 0 }];
        for (index, item) in items.iter().enumerate() {
            let id = first_block(item);
            if let Some(first_jump) = self.first_jumps.remove(&id) {
                // The labelled block opens as late as it can, which keeps the nesting shallow.
                let opening = fragments
                    .iter()
                    .rposition(|fragment| fragment.start <= first_jump)
                    .unwrap_or(0);
                let Fragment { tokens, start, depth } = join(fragments.split_off(opening));
                let label = label("to", id);
                fragments.push(Fragment {
                    tokens: quote!(#label: { #tokens }),
                    start,
                    depth: depth + 1,
                });
            }
            self.position += 1;
            let start = self.position;
            fragments.push(match item {
                Item::Block(_) => Fragment {
                    tokens: self.block(id, items.get(index + 1).map(first_block)),
                    start,
                    depth: 0,
                },
                Item::Loop(_, inner) => {
                    let Fragment { tokens, depth, .. } = self.region(Some(id), inner);
                    let label = label("loop", id);
                    Fragment { tokens: quote!(#label: loop { #tokens }), start, depth: depth + 1 }
                }
            });
        }
        join(fragments)
    }

    /// `next` is the block that the code falls into.
    fn block(&mut self, id: BlockId, next: Option<BlockId>) -> TokenStream {
        let block = &self.blocks[id];
        let mut tokens = TokenStream::new();
        if let Some(reserve) =
            self.reserves.get(id).copied().flatten().filter(|&reserve| reserve > 0)
        {
            let leave = Stop { offset: block.start, done: 0 }.hand_over();
            tokens.extend(
                quote!(if METERED { stay_scalar(); if fuel < #reserve { rarely(); #leave } }),
            );
        }
        let charge = self.mode.charge(block.instructions.len());
        let mut operations = block.instructions.iter().enumerate().map(|(done, instruction)| {
            Operation { mode: self.mode, linked: self.linked, cells: self.cells, instruction, done }
        });
        tokens.extend(operations.clone().map(|operation| operation.effect()));
        let jump = operations.next_back().filter(|last| last.instruction.mnemonic.jumps());
        let go = |emitter: &mut Self, to| (Some(to) != next).then(|| emitter.jump(id, to));

        if let Some(jump) = jump {
            // Where nothing follows, the jump is always taken.
            let condition =
                if matches!(block.onward, Onward::Nothing) { None } else { jump.condition() };
            let taken = match &block.taken {
                Taken::Never => None,
                &Taken::Certain(to) => {
                    let go =
                        if condition.is_some() { Some(self.jump(id, to)) } else { go(self, to) };
                    Some(quote!(#charge #go))
                }
                Taken::Tested(targets) => {
                    let arms = targets.iter().map(|&(offset, to)| {
                        let offset = index(offset);
                        let go = self.jump(id, to);
                        quote!(#offset => { #charge #go })
                    });
                    let (arms, target): (TokenStream, _) = (arms.collect(), jump.operand(0));
                    let otherwise = jump.fault(FaultKind::JumpOutOfRange);
                    Some(quote!(match #target { #arms _ => #otherwise }))
                }
            };
            tokens.extend(match condition {
                Some(condition) => quote!(if #condition { #taken }),
                None => quote!(#taken),
            });
        }
        let stop = |offset| Stop { offset, done: block.instructions.len() };
        tokens.extend(match block.onward {
            Onward::Block(to) => {
                let go = go(self, to);
                quote!(#charge #go)
            }
            Onward::Halt(offset) => self.mode.halt(stop(offset)),
            Onward::Fault(offset, kind) => self.mode.fault(stop(offset), kind),
            Onward::Nothing => TokenStream::new(),
        });
        tokens
    }
}

fn join(fragments: Vec<Fragment>) -> Fragment {
    let start = fragments.first().map_or(0, |first| first.start);
    let depth = fragments.iter().map(|fragment| fragment.depth).max().unwrap_or(0);
    Fragment {
        tokens: fragments.into_iter().map(|fragment| fragment.tokens).collect(),
        start,
        depth,
    }
}
