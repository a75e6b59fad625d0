//! The quotients that the search keeps. Each is a fold of its parent, and the root is the component itself.

use std::cmp::Reverse;

use crate::cover::{Set, selection_of};
use crate::symmetry::{Group, Quotient};

pub(super) const ROOT: usize = 0;

pub(super) enum Automorphisms {
    NotSought,
    Found(Group),
    None,
}

pub(super) struct QuotientNode {
    /// It comes earlier in the list. The root is its own.
    pub parent: usize,
    pub quotient: Quotient,
    pub automorphisms: Automorphisms,
    /// Of its best cover: the cost, and the number of sets.
    pub cost: usize,
    pub members: usize,
    /// The least cost at it or below it.
    pub value: usize,
    /// How many searches it has had, and their steps since its last gain.
    pub searches: usize,
    pub idle_steps: u64,
    /// Its folds since the last that gave a new quotient.
    pub repeats: usize,
}

impl QuotientNode {
    pub fn new(parent: usize, quotient: Quotient) -> Self {
        Self {
            parent,
            quotient,
            automorphisms: Automorphisms::NotSought,
            cost: usize::MAX,
            members: 0,
            value: usize::MAX,
            searches: 0,
            idle_steps: 0,
            repeats: 0,
        }
    }

    /// The numbers that it holds.
    pub fn memory(&self) -> usize {
        self.quotient.memory()
            + match &self.automorphisms {
                Automorphisms::Found(group) => group.memory(),
                _ => 0,
            }
    }
}

pub(super) struct QuotientTree {
    pub nodes: Vec<QuotientNode>,
    /// That of all nodes but the root.
    pub memory: usize,
}

impl QuotientTree {
    pub fn new(root: QuotientNode) -> Self {
        Self { nodes: vec![root], memory: 0 }
    }

    pub fn add(&mut self, node: QuotientNode) -> usize {
        self.memory += node.memory();
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// A node and those above it, without the root.
    fn path(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&own| Some(self.nodes[own].parent))
            .take_while(|&own| own != ROOT)
    }

    pub fn note_gain(&mut self, index: usize, cost: usize, members: usize) {
        let node = &mut self.nodes[index];
        node.cost = cost;
        node.members = members;
        node.idle_steps = 0;
        for own in self.path(index).collect::<Vec<_>>() {
            self.nodes[own].value = self.nodes[own].value.min(cost);
        }
    }

    /// The selection of the component that these sets of a node stand for.
    pub fn unfold(&self, node: usize, sets: &[Set]) -> Vec<bool> {
        let selection = selection_of(sets, self.nodes[node].quotient.instance.set_count());
        self.path(node)
            .fold(selection, |selection, own| self.nodes[own].quotient.unfold(&selection))
    }

    /// Keeps the nodes with the cheapest covers that fit so much memory, and those above them. That renumbers them.
    pub fn shrink_to(&mut self, memory: usize) {
        let mut order: Vec<usize> = (0..self.nodes.len()).collect();
        order.sort_by_key(|&node| (self.nodes[node].cost, Reverse(node)));
        let mut is_kept = selection_of(&[ROOT as u32], order.len());
        let mut kept = 0;
        for node in order {
            let more: usize = self
                .path(node)
                .filter(|&own| !is_kept[own])
                .map(|own| self.nodes[own].memory())
                .sum();
            if kept + more > memory {
                break;
            }
            kept += more;
            self.path(node).for_each(|own| is_kept[own] = true);
        }
        let mut numbers = vec![ROOT; is_kept.len()];
        for (old, node) in
            std::mem::take(&mut self.nodes).into_iter().enumerate().filter(|&(old, _)| is_kept[old])
        {
            numbers[old] = self.nodes.len();
            self.nodes.push(QuotientNode { parent: numbers[node.parent], ..node });
        }
        self.memory = kept;
    }
}
