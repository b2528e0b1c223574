//! Recovers the loops of a graph.
//!
//! Each strongly connected component is a loop, headed by the node that is met first. Without the
//! edges to that header, it falls apart into nodes and inner loops in an order where all edges go
//! forward. An irreducible loop is simply one that is also entered from the side.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;

use super::components::components;
use crate::collect::Gather;

/// Loops deeper than this are not told apart, which keeps the time linear.
const DEEPEST: usize = 12;

/// A part of a [`Nest`].
#[derive(Clone, Debug)]
pub enum Item {
    /// One node.
    Block(usize),
    /// A loop and its header, which is its first item.
    Loop(usize, Vec<Item>),
}

/// The nodes of a graph, as loops within loops.
#[derive(Clone, Debug)]
pub struct Nest {
    /// The outermost loops, and the nodes between them.
    pub items: Vec<Item>,
    /// By node: the headers of the loops around it, outermost first.
    pub around: Vec<Vec<usize>>,
    /// Every node, as it comes in `items`.
    pub order: Vec<usize>,
    /// By node: its place in `order`.
    pub places: Vec<usize>,
    /// By node: whether an edge leads back to it. Every cycle has such a node. It is a header,
    /// except in the deepest loops.
    pub is_head: Vec<bool>,
}

impl Nest {
    /// The loops of the graph whose node `n` leads to `edges[n]`.
    pub fn find(edges: &[Vec<usize>]) -> Self {
        let count = edges.len();
        let mut nest = Self {
            items: Vec::new(),
            around: vec![Vec::new(); count],
            order: Vec::new(),
            places: vec![0; count],
            is_head: vec![false; count],
        };
        nest.items = nest.arrange(edges, &Vec::from_iter(0..count), None);
        for (from, onward) in edges.iter().enumerate() {
            onward.iter().for_each(|&to| nest.is_head[to] |= nest.places[to] <= nest.places[from]);
        }
        nest
    }

    /// The headers of the loops that hold others.
    pub fn outer_headers(&self) -> BTreeSet<usize> {
        self.around.iter().filter_map(|around| around.iter().nth_back(1).copied()).gather()
    }

    fn place(&mut self, node: usize) -> Item {
        self.places[node] = self.order.len();
        self.order.push(node);
        Item::Block(node)
    }

    fn arrange(
        &mut self,
        all: &[Vec<usize>],
        members: &[usize],
        header: Option<usize>,
    ) -> Vec<Item> {
        let places: BTreeMap<_, _> =
            members.iter().copied().zip(0..).filter(|&(node, _)| Some(node) != header).gather();
        let edges =
            |&node: &usize| all[node].iter().filter_map(|next| places.get(next).copied()).collect();
        let edges: Vec<Vec<usize>> = members.iter().map(edges).collect();

        let mut items = Vec::new();
        for component in components(&edges) {
            let mut inner: Vec<_> = component.iter().map(|&place| members[place]).collect();
            let first = inner[0];
            let is_loop = inner.len() > 1 || edges[component[0]].contains(&component[0]);
            if is_loop && self.around[first].len() < DEEPEST {
                inner.iter().for_each(|&node| self.around[node].push(first));
                items.push(Item::Loop(first, self.arrange(all, &inner, Some(first))));
            } else {
                inner.sort_unstable();
                items.extend(inner.into_iter().map(|node| self.place(node)));
            }
        }
        items
    }
}
