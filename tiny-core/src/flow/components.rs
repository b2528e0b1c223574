//! Loops in a directed graph.

use alloc::vec;
use alloc::vec::Vec;

/// The strongly connected components of the graph whose node `n` leads to `edges[n]`, in an order
/// where no edge leads back to an earlier one. Each starts with the node that was met first.
///
/// This is Kosaraju's algorithm, without recursion because graphs are as deep as programs are long.
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut unseen = vec![true; edges.len()];
    let mut finished = Vec::with_capacity(edges.len());
    let mut sources = vec![Vec::new(); edges.len()];
    let mut path = Vec::new();
    for root in 0..edges.len() {
        path.extend(core::mem::take(&mut unseen[root]).then(|| (root, edges[root].iter())));
        while let Some((node, onward)) = path.last_mut() {
            if let Some(&next) = onward.next() {
                sources[next].push(*node);
                path.extend(core::mem::take(&mut unseen[next]).then(|| (next, edges[next].iter())));
            } else {
                finished.push(*node);
                path.pop();
            }
        }
    }

    let mut unassigned = vec![true; edges.len()];
    let mut components = Vec::new();
    for root in finished.into_iter().rev() {
        if core::mem::take(&mut unassigned[root]) {
            let mut component = vec![root];
            let mut done = 0;
            while let Some(&node) = component.get(done) {
                component.extend(
                    sources[node]
                        .iter()
                        .filter(|&&source| core::mem::take(&mut unassigned[source])),
                );
                done += 1;
            }
            components.push(component);
        }
    }
    components
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_loops_in_order() {
        let edges = [vec![3], vec![], vec![3, 1], vec![2]];
        assert_eq!(components(&edges), [vec![0], vec![3, 2], vec![1]]);
    }
}
