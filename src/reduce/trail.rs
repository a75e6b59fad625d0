//! The one undo stack. Walked backwards it lifts a cover of the kernel to the input, adding
//! exactly [`Trail::cost`]. Walked forwards it carries a cover of the input into the kernel.

use crate::cover::retyped;
use crate::cover::{Csr, Set};

#[derive(Clone, Copy)]
pub(super) enum Step {
    Take(Set),
    /// `dropped` was a subset of `by`.
    Subsume {
        dropped: Set,
        by: Set,
    },
    /// `set` is chosen exactly if `with` is, whose cost is higher by its own.
    Along {
        set: Set,
        with: Set,
    },
    /// `spare` is needed unless `set` is chosen, whose cost is lower by that of `spare`.
    Unless {
        spare: Set,
        set: Set,
    },
    /// `kept` now stands for itself and `merged` together; its absence stands for `middle`.
    Fold {
        middle: Set,
        kept: Set,
        merged: Set,
    },
    /// One of two sets is needed: `first` if one of its elements, the recorded rows
    /// `rows[0]..rows[1]`, is otherwise uncovered.
    Either {
        first: Set,
        second: Set,
        rows: [u32; 2],
    },
    /// All sets of a clique but one are needed. Each has two recorded rows in `rows[0]..rows[1]`:
    /// itself, and the other sets of its further element. `last` is left out if no other can be.
    AllButOne {
        last: Set,
        rows: [u32; 2],
    },
}

pub(crate) struct Trail {
    steps: Vec<Step>,
    recorded: Csr,
    set_count: usize,
    cost: usize,
}

impl Trail {
    pub(super) fn new(set_count: usize) -> Self {
        Self { steps: Vec::new(), recorded: Csr::with_capacity(0, 0), set_count, cost: 0 }
    }

    pub(super) fn push(&mut self, step: Step, cost: usize) {
        self.cost += cost;
        self.steps.push(step);
    }

    /// Pushes [`Step::Either`]. `rows` holds the other sets of each element that only `first`
    /// of the two covers.
    pub(super) fn push_either(
        &mut self,
        first: Set,
        second: Set,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Set>>,
    ) {
        let start = self.recorded.rows() as u32;
        rows.into_iter().for_each(|row| self.recorded.push_row(row));
        self.push(Step::Either { first, second, rows: [start, self.recorded.rows() as u32] }, 1);
    }

    /// Pushes [`Step::AllButOne`].
    pub(super) fn push_all_but_one(
        &mut self,
        members: impl Iterator<Item = (Set, impl Iterator<Item = Set>)>,
        last: Set,
    ) {
        let start = self.recorded.rows() as u32;
        for (member, others) in members {
            self.recorded.push_row([member]);
            self.recorded.push_row(others);
            self.cost += 1;
        }
        self.steps.push(Step::AllButOne { last, rows: [start, self.recorded.rows() as u32] });
    }

    /// Takes in the trail of a block whose sets start at `first`.
    pub(super) fn append(&mut self, block: Self, first: u32) {
        let shifted = |set: Set| Set(first + set.0);
        let row = self.recorded.rows() as u32;
        self.steps.extend(block.steps.into_iter().map(|step| match step {
            Step::Take(set) => Step::Take(shifted(set)),
            Step::Along { set, with } => Step::Along { set: shifted(set), with: shifted(with) },
            Step::Unless { spare, set } => {
                Step::Unless { spare: shifted(spare), set: shifted(set) }
            }
            Step::Subsume { dropped, by } => {
                Step::Subsume { dropped: shifted(dropped), by: shifted(by) }
            }
            Step::Fold { middle, kept, merged } => {
                Step::Fold { middle: shifted(middle), kept: shifted(kept), merged: shifted(merged) }
            }
            Step::Either { first: one, second, rows } => Step::Either {
                first: shifted(one),
                second: shifted(second),
                rows: rows.map(|at| row + at),
            },
            Step::AllButOne { last, rows } => {
                Step::AllButOne { last: shifted(last), rows: rows.map(|at| row + at) }
            }
        }));
        block
            .recorded
            .iter()
            .for_each(|sets| self.recorded.push_row(sets.iter().map(|number| first + number)));
        self.cost += block.cost;
    }

    fn recorded_row(&self, row: u32) -> &[Set] {
        retyped(self.recorded.row(row))
    }

    /// What every lifted cover costs beyond the cover of the kernel.
    pub fn cost(&self) -> usize {
        self.cost
    }

    /// A cover of the input, from the chosen sets of all parts under their input numbers.
    pub fn lift(&self, chosen: impl Iterator<Item = Set>) -> Vec<bool> {
        let mut cover = vec![false; self.set_count];
        chosen.for_each(|set| cover[set] = true);
        for &step in self.steps.iter().rev() {
            let needed = match step {
                Step::Subsume { .. } => continue,
                Step::Take(set) => set,
                Step::Along { with, .. } if !cover[with] => continue,
                Step::Along { set, .. } => set,
                Step::Unless { set, .. } if cover[set] => continue,
                Step::Unless { spare, .. } => spare,
                Step::AllButOne { last, rows: [start, end] } => {
                    let mut spared = last;
                    for row in (start..end).step_by(2) {
                        let member = self.recorded_row(row)[0];
                        if self.recorded_row(row + 1).iter().any(|&set| cover[set]) {
                            spared = member;
                        }
                        cover[member] = true;
                    }
                    (cover[last], cover[spared]) = (true, false);
                    continue;
                }
                Step::Fold { kept, merged, .. } if cover[kept] => merged,
                Step::Fold { middle, .. } => middle,
                Step::Either { first, second, rows: [start, end] } => {
                    let covered = |row| self.recorded_row(row).iter().any(|&s| cover[s]);
                    if (start..end).all(covered) { second } else { first }
                }
            };
            cover[needed] = true;
        }
        cover
    }

    /// Turns a cover of the input into a selection whose kernel sets nearly cover the kernel.
    /// A lifted cover comes back exactly.
    pub fn project(&self, cover: &mut [bool]) {
        for &step in &self.steps {
            match step {
                Step::Subsume { dropped, by } => cover[by] |= cover[dropped],
                Step::Fold { middle, kept, merged } => {
                    let chosen = [middle, kept, merged].map(|set| u8::from(cover[set]));
                    cover[kept] = chosen.iter().sum::<u8>() >= 2;
                }
                Step::Take(_)
                | Step::Along { .. }
                | Step::Unless { .. }
                | Step::Either { .. }
                | Step::AllButOne { .. } => {}
            }
        }
    }
}
