//! The order in which components take turns. Each has a clock that its work advances by the
//! inverse of its weight, and the earliest goes next.

use std::collections::BTreeSet;

/// The ticks of a clock for a unit of work at a weight of 1.
const TICKS: f64 = 1000.0;

pub(crate) struct ComponentQueue {
    clocks: Vec<u64>,
    order: BTreeSet<(u64, usize)>,
}

impl ComponentQueue {
    pub fn new(count: usize) -> Self {
        Self { clocks: vec![0; count], order: (0..count).map(|index| (0, index)).collect() }
    }

    /// The earliest open component that has room for another task.
    pub fn next(
        &mut self,
        is_open: impl Fn(usize) -> bool,
        has_room: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        while self.order.first().is_some_and(|&(_, index)| !is_open(index)) {
            self.order.pop_first();
        }
        self.order.iter().map(|&(_, index)| index).find(|&index| is_open(index) && has_room(index))
    }

    /// Advances a clock, or sets it back by what was charged too much.
    pub fn charge(&mut self, index: usize, work_per_weight: f64) {
        let clock = &mut self.clocks[index];
        self.order.remove(&(*clock, index));
        *clock = clock.saturating_add_signed(1 + (TICKS * work_per_weight) as i64);
        self.order.insert((*clock, index));
    }
}
