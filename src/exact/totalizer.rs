//! Totalizers: clauses that count true variables (after Bailleux and Boufkhad), grown on demand.
//!
//! Output k of a totalizer is true *if* more than k of its inputs are. Nothing forces it to be false,
//! so a totalizer constrains its inputs only while an output is assumed false.

use crate::sat::{Literal, Solver, Variable};

pub(crate) type Totalizer = u32;

#[derive(Default)]
struct Adder {
    /// The two halves that it adds up; or the totalizers that its one output depends on.
    parts: Vec<Totalizer>,
    outputs: Vec<Variable>,
    /// The most that it can count.
    size: usize,
    /// How many sets lie below it, with repeats.
    weight: u32,
    /// The last walk that reached it.
    stamp: u64,
    /// What it counted when it last followed a cover.
    count: usize,
}

#[derive(Default)]
pub(crate) struct Totalizers {
    nodes: Vec<Adder>,
    stamp: u64,
}

impl Totalizers {
    /// Counts one variable, whose value follows from `sources`.
    pub fn single(&mut self, variable: Variable, sources: Vec<Totalizer>) -> Totalizer {
        self.push(Adder {
            parts: sources,
            outputs: vec![variable],
            size: 1,
            weight: 1,
            ..Adder::default()
        })
    }

    /// Counts all that `parts` do.
    pub fn sum(&mut self, parts: &[Totalizer]) -> Totalizer {
        if let [only] = *parts {
            return only;
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let parts = vec![self.sum(left), self.sum(right)];
        let size = parts.iter().map(|&part| self.nodes[part as usize].size).sum();
        self.push(Adder { parts, size, ..Adder::default() })
    }

    pub fn weight(&self, totalizer: Totalizer) -> u32 {
        self.nodes[totalizer as usize].weight
    }

    fn push(&mut self, mut node: Adder) -> Totalizer {
        node.weight =
            node.parts.iter().fold(node.weight, |sum, &part| sum.saturating_add(self.weight(part)));
        self.nodes.push(node);
        self.nodes.len() as Totalizer - 1
    }

    /// The variable for "more than `count`", unless that cannot be.
    pub fn output(
        &mut self,
        totalizer: Totalizer,
        count: usize,
        solver: &mut Solver,
    ) -> Option<Variable> {
        let at = totalizer as usize;
        while self.nodes[at].outputs.len() < self.nodes[at].size.min(count + 1) {
            let next = self.nodes[at].outputs.len();
            let output = solver.add_variable(false);
            let parts = [0, 1].map(|side| self.nodes[at].parts[side]);
            parts.iter().for_each(|&part| _ = self.output(part, next, solver));
            let [left, right] = parts.map(|part| &self.nodes[part as usize].outputs);
            for from_left in (next + 1).saturating_sub(right.len())..=left.len().min(next + 1) {
                let at_least = |outputs: &[Variable], count: usize| {
                    Some(Literal::new(outputs[count.checked_sub(1)?], false))
                };
                let clause = [
                    Some(Literal::new(output, true)),
                    at_least(left, from_left),
                    at_least(right, next + 1 - from_left),
                ];
                solver.add_clause(&clause.into_iter().flatten().collect::<Vec<_>>());
            }
            self.nodes[at].outputs.push(output);
        }
        self.nodes[at].outputs.get(count).copied()
    }

    /// All that these totalizers depend on, themselves included. Each comes after its parts.
    pub fn cone(&mut self, mut open: Vec<Totalizer>) -> Vec<Totalizer> {
        let mut found = Vec::new();
        self.stamp += 1;
        while let Some(totalizer) = open.pop() {
            let node = &mut self.nodes[totalizer as usize];
            if std::mem::replace(&mut node.stamp, self.stamp) != self.stamp {
                found.push(totalizer);
                open.extend_from_slice(&node.parts);
            }
        }
        // A totalizer is younger than its parts.
        found.sort_unstable();
        found
    }

    pub fn variables(&self, cone: &[Totalizer]) -> Vec<Variable> {
        cone.iter().flat_map(|&own| &self.nodes[own as usize].outputs).copied().collect()
    }

    /// Gives each variable of the cone the value that it has under a cover, as its phase. Returns the work done.
    pub fn follow(&mut self, cone: &[Totalizer], cover: &[bool], solver: &mut Solver) -> u64 {
        for &own in cone {
            let node = &self.nodes[own as usize];
            let counts = node.parts.iter().map(|&part| self.nodes[part as usize].count);
            let count = match (node.size, node.parts.len()) {
                // A set; the output of another totalizer; all sets of a clique.
                (1, 0) => usize::from(cover[own as usize]),
                (1, 1) => usize::from(solver.phase(node.outputs[0])),
                (1, _) => counts.product(),
                _ => counts.sum(),
            };
            for (level, &output) in node.outputs.iter().enumerate() {
                solver.set_phase(output, count > level);
            }
            self.nodes[own as usize].count = count;
        }
        30 * cone.len() as u64
    }
}
