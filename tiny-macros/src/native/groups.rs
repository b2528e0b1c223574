//! Keeps the Rust of a large program shallow.
//!
//! Each block that is jumped to opens a labelled Rust block, so a wide switch nests as deep as it
//! is wide, and would overflow rustc's stack. A group is a loop that never goes round: a jump into
//! it needs only the group's label, and its head passes the jump on.

use tiny_core::__private::asm::{Item, Nest};

use super::blocks::BlockId;

const GROUP_SIZE: usize = 12;

/// Bundles the items of every loop. The groups get the numbers after those of the blocks.
pub(super) fn group(nest: &mut Nest) {
    let items = std::mem::take(&mut nest.items);
    nest.items = bundle(items, 0, &mut nest.around);
    locate(&nest.items, &mut Vec::new(), &mut nest.around);
}

pub(super) fn first_block(item: &Item) -> BlockId {
    match *item {
        Item::Block(id) | Item::Loop(id, _) => id,
    }
}

/// `entry` stays outside the groups, since it is reached without seeking.
fn bundle(items: Vec<Item>, entry: BlockId, around: &mut Vec<Vec<BlockId>>) -> Vec<Item> {
    let inner = items.into_iter().map(|item| match item {
        Item::Loop(header, items) => Item::Loop(header, bundle(items, header, around)),
        block @ Item::Block(_) => block,
    });
    let mut before: Vec<_> = inner.collect();
    let place = before.iter().position(|item| first_block(item) == entry).unwrap_or(0);
    let after = before.split_off(place + 1);
    let entry = before.split_off(place);
    [before, entry, after].into_iter().flat_map(|items| shorten(items, around)).collect()
}

fn shorten(mut items: Vec<Item>, around: &mut Vec<Vec<BlockId>>) -> Vec<Item> {
    while items.len() > GROUP_SIZE {
        let groups = items.chunks(GROUP_SIZE).map(|members| {
            around.push(Vec::new());
            Item::Loop(around.len() - 1, members.to_vec())
        });
        items = groups.collect();
    }
    items
}

fn locate(items: &[Item], path: &mut Vec<BlockId>, around: &mut [Vec<BlockId>]) {
    for item in items {
        match item {
            Item::Block(id) => around[*id].clone_from(path),
            Item::Loop(id, inner) => {
                path.push(*id);
                around[*id].clone_from(path);
                locate(inner, path, around);
                path.pop();
            }
        }
    }
}
