//! A spanning tree of the connected set, which tells cheaply what may leave it.
//!
//! A leaf may always leave. When a vertex comes in, its neighbours in the set span a subtree, and so
//! may any vertex all of whose edges are in that *span*: each branch that it leaves behind holds a
//! neighbour of the newcomer.

use std::collections::BinaryHeap;

use crate::cover::NONE;
use crate::cover::connected::{ConstrainedGraph, Role};

/// A span of more vertices is given up: distant exchanges against time.
const LARGEST_SPAN: usize = 600;

#[derive(Clone, Copy)]
struct TreeNode {
    parent: u32,
    degree: u32,
    /// The XOR of its neighbours in the tree.
    links: u32,
    /// Its place in `leaves`.
    position: u32,
    /// The last span that held it. There, its edges, the XOR of its children, and an end below it.
    span: u32,
    span_degree: u32,
    span_children: u32,
    end_below: u32,
}

const OUTSIDE: TreeNode = TreeNode {
    parent: NONE,
    degree: 0,
    links: 0,
    position: NONE,
    span: 0,
    span_degree: 0,
    span_children: 0,
    end_below: NONE,
};

pub(super) struct SpanningTree {
    nodes: Vec<TreeNode>,
    /// The leaves that are not required. New ones come last.
    leaves: Vec<u32>,
    span: u32,
    spanned: Vec<u32>,
    climbers: Vec<u32>,
}

impl SpanningTree {
    /// It has to be [grown](Self::grow) before use.
    pub fn new(vertices: usize) -> Self {
        Self {
            nodes: vec![OUTSIDE; vertices],
            leaves: Vec::new(),
            span: 0,
            spanned: Vec::new(),
            climbers: Vec::new(),
        }
    }

    pub fn leaves(&self) -> &[u32] {
        &self.leaves
    }

    pub fn is_leaf(&self, vertex: u32) -> bool {
        self.nodes[vertex as usize].position != NONE
    }

    /// Builds a new tree on `members`, in which those of a low `rank` tend to be leaves.
    pub fn grow(
        &mut self,
        input: &ConstrainedGraph,
        members: &[u32],
        set: &[bool],
        root: u32,
        mut rank: impl FnMut(u32) -> u64,
    ) {
        members.iter().for_each(|&member| self.nodes[member as usize] = OUTSIDE);
        self.leaves.clear();
        let mut open = BinaryHeap::from([(0, root)]);
        while let Some((_, vertex)) = open.pop() {
            for &next in input.graph.neighbours(vertex) {
                if set[next as usize] && next != root && self.nodes[next as usize].parent == NONE {
                    self.hang(input, next, vertex);
                    open.push((rank(next), next));
                }
            }
        }
    }

    /// Gives a vertex without a parent one.
    pub fn hang(&mut self, input: &ConstrainedGraph, child: u32, parent: u32) {
        self.nodes[child as usize].parent = parent;
        self.relink(input, [child, parent], 1);
    }

    fn unhang(&mut self, input: &ConstrainedGraph, child: u32) {
        let parent = std::mem::replace(&mut self.nodes[child as usize].parent, NONE);
        self.relink(input, [child, parent], -1);
    }

    fn relink(&mut self, input: &ConstrainedGraph, ends: [u32; 2], change: i32) {
        for vertex in ends {
            let node = &mut self.nodes[vertex as usize];
            node.degree = node.degree.wrapping_add_signed(change);
            node.links ^= ends[0] ^ ends[1] ^ vertex;
            let position = std::mem::replace(&mut node.position, NONE);
            if position != NONE {
                self.leaves.swap_remove(position as usize);
                if let Some(&moved) = self.leaves.get(position as usize) {
                    self.nodes[moved as usize].position = position;
                }
            } else if node.degree == 1 && input.roles[vertex as usize] != Role::Required {
                node.position = self.leaves.len() as u32;
                self.leaves.push(vertex);
            }
        }
    }

    pub fn remove_leaf(&mut self, input: &ConstrainedGraph, leaf: u32) {
        let TreeNode { parent, links, .. } = self.nodes[leaf as usize];
        self.unhang(input, if parent == NONE { links } else { leaf });
    }

    /// Finds the span of `ends`, which are distinct and at least one. Returns the vertices visited.
    pub fn span(&mut self, ends: &[u32]) -> usize {
        self.span = self.span.wrapping_add(1);
        if self.span == 0 {
            self.nodes.iter_mut().for_each(|node| node.span = 0);
            self.span = 1;
        }
        let Self { nodes, span, spanned, climbers, .. } = self;
        let enter = |node: &mut TreeNode, end| {
            (node.span, node.span_degree, node.span_children, node.end_below) = (*span, 0, 0, end)
        };
        ends.iter().for_each(|&end| enter(&mut nodes[end as usize], end));
        [&mut *spanned, &mut *climbers].into_iter().for_each(|list| ends.clone_into(list));
        // All climb in turn, and each stops where another has been.
        let mut index = 0;
        while climbers.len() > 1 {
            index = if index + 1 < climbers.len() { index + 1 } else { 0 };
            let vertex = climbers[index];
            let TreeNode { parent, end_below, .. } = nodes[vertex as usize];
            let Some(above) = nodes.get_mut(parent as usize) else { continue };
            if above.span == *span {
                climbers.swap_remove(index);
            } else {
                enter(above, end_below);
                climbers[index] = parent;
                spanned.push(parent);
            }
            above.span_degree += 1;
            above.span_children ^= vertex;
            nodes[vertex as usize].span_degree += 1;
            if spanned.len() > LARGEST_SPAN {
                spanned.clear();
                return LARGEST_SPAN;
            }
        }
        // The last one may have climbed past the top.
        let mut top = climbers[0];
        while let TreeNode { span_degree: 1, span_children: below, end_below, .. } =
            nodes[top as usize]
            && end_below != top
        {
            nodes[top as usize].span = 0;
            top = below;
            nodes[below as usize].span_degree -= 1;
        }
        spanned.len()
    }

    /// The vertices that may leave for a newcomer with the last span, required ones included.
    pub fn exchangeable(&self) -> impl Iterator<Item = u32> {
        self.spanned.iter().copied().filter(|&vertex| {
            let node = &self.nodes[vertex as usize];
            node.span == self.span && node.span_degree == node.degree
        })
    }

    /// Takes `outgoing` out and `incoming` in, whose neighbours `ends` have the last span.
    pub fn exchange(
        &mut self,
        input: &ConstrainedGraph,
        incoming: u32,
        ends: &[u32],
        outgoing: u32,
    ) {
        let has_parent = self.nodes[outgoing as usize].parent != NONE;
        let is_beyond = |&&end: &&u32| {
            let above = |&vertex: &u32| {
                self.nodes
                    .get(vertex as usize)
                    .filter(|node| node.span == self.span)
                    .map(|node| node.parent)
            };
            std::iter::successors(Some(end), above).all(|vertex| vertex != outgoing)
        };
        if has_parent {
            let &beyond = ends.iter().find(is_beyond).expect("the edge above it is in the span");
            self.unhang(input, outgoing);
            self.hang(input, incoming, beyond);
        }
        let is_child = |&vertex: &u32| self.nodes[vertex as usize].parent == outgoing;
        let mut children = std::mem::take(&mut self.climbers);
        children.clear();
        children.extend(self.spanned.iter().copied().filter(is_child));
        for &child in &children {
            self.unhang(input, child);
            // The path from the end up to the child turns round.
            let end = self.nodes[child as usize].end_below;
            let mut below = NONE;
            let mut vertex = end;
            while vertex != NONE {
                (below, vertex) =
                    (vertex, std::mem::replace(&mut self.nodes[vertex as usize].parent, below));
            }
            self.hang(input, end, incoming);
        }
        self.climbers = children;
    }

    #[cfg(test)]
    pub fn check_invariants(&self, input: &ConstrainedGraph, set: &[bool]) {
        let members: Vec<u32> = crate::cover::flagged::<u32>(set).collect();
        let parent =
            |vertex: u32| Some(self.nodes[vertex as usize].parent).filter(|&parent| parent != NONE);
        assert_eq!(members.iter().filter(|&&member| parent(member).is_none()).count(), 1);
        for vertex in 0..set.len() as u32 {
            assert!(std::iter::successors(Some(vertex), |&at| parent(at)).nth(set.len()).is_none());
            assert!(parent(vertex).is_none_or(|above| set[vertex as usize]
                && set[above as usize]
                && input.graph.neighbours(vertex).contains(&above)));
            let near: Vec<_> = members
                .iter()
                .copied()
                .filter(|&other| parent(other) == Some(vertex))
                .chain(parent(vertex))
                .collect();
            let node = self.nodes[vertex as usize];
            assert_eq!(
                (node.degree as usize, node.links),
                (near.len(), near.iter().fold(0, |xor, other| xor ^ other))
            );
            let is_leaf = near.len() == 1 && input.roles[vertex as usize] != Role::Required;
            assert_eq!(self.leaves.get(node.position as usize), is_leaf.then_some(&vertex));
        }
    }
}
