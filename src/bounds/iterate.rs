//! One side of the first-order method: the values of the sets, or the dual values of the rows.
//!
//! A step first gathers the sum over each one's row. A second pass then moves all values, and that one takes vector instructions.

use std::ops::Range;

use super::row_sums::RowSums;
use crate::base::meter::{Meter, POLL_INTERVAL};
use crate::cover::Csr;

/// The rows that are gathered at a time, so that the second pass finds them in the cache.
const BLOCK_ROWS: usize = 1 << 10;
/// A pass polls after this many rows, which also pays for the cache misses of so large an instance.
const POLL_ROWS: usize = 1 << 16;

pub(super) struct Iterate {
    /// After the last step, and within its limits.
    pub feasible: Vec<f32>,
    /// Where the next step starts.
    pub current: Vec<f32>,
    /// Where this restart cycle started. Each step is pulled back towards it.
    anchor: Vec<f32>,
    /// The length of each one's steps, before the primal weight.
    steps: Vec<f32>,
    /// A value moves by how far the sum over its row is from this.
    pub targets: Vec<f32>,
    /// No value is above `most`, nor above its own limit if it has one.
    most: f32,
    pub limits: Vec<f32>,
    pub sums: RowSums,
}

/// How far all values move, and how much of the way they are then pulled back to the anchor.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    pub scale: f32,
    pub pull: f32,
}

impl Iterate {
    /// It starts from zero.
    pub fn new(steps: Vec<f32>, targets: Vec<f32>, most: f32, sums: RowSums) -> Self {
        let zeros = || vec![0.0; steps.len()];
        let limits = Vec::new();
        Self {
            current: zeros(),
            anchor: zeros(),
            feasible: zeros(),
            steps,
            targets,
            most,
            limits,
            sums,
        }
    }

    /// The square of how far it has moved in this restart cycle.
    pub fn moved(&self) -> f64 {
        let moves = self.feasible.iter().zip(&self.anchor).zip(&self.steps);
        moves.map(|((new, old), &step)| f64::from(new - old).powi(2) / f64::from(step)).sum()
    }

    pub fn restart(&mut self) {
        self.current.copy_from_slice(&self.feasible);
        self.anchor.copy_from_slice(&self.feasible);
    }

    /// Moves the value of each row of `table` by the sum of `others` over it, and tells `reflected` of the values twice as far
    /// along. False if the run ends first.
    pub fn step(
        &mut self,
        table: &Csr,
        others: &[f32],
        stride: Stride,
        mut reflected: impl FnMut(usize, &[f32]),
        meter: &mut Meter,
    ) -> bool {
        let mut block = [0.0; BLOCK_ROWS];
        let mut rows = table.iter();
        for start in (0..table.rows()).step_by(BLOCK_ROWS) {
            let range = start..table.rows().min(start + BLOCK_ROWS);
            let block = &mut block[..range.len()];
            for ((sum, row), items) in block.iter_mut().zip(range.clone()).zip(&mut rows) {
                *sum = self.sums.of(row, items, others);
            }
            self.step_block(range.clone(), block, stride);
            reflected(start, block);
            if range.end.is_multiple_of(POLL_ROWS) && !meter.spend(POLL_INTERVAL) {
                return false;
            }
        }
        true
    }

    /// `block` comes with the sums of these rows, and leaves with their reflected values.
    pub fn step_block(&mut self, range: Range<usize>, block: &mut [f32], stride: Stride) {
        let current = &mut self.current[range.clone()];
        let feasible = &mut self.feasible[range.clone()];
        let anchor = &self.anchor[range.clone()];
        let steps = &self.steps[range.clone()];
        let targets = &self.targets[range.clone()];
        let block = &mut block[..range.len()];
        for row in 0..range.len() {
            let new = current[row] + stride.scale * steps[row] * (block[row] - targets[row]);
            let new = if new > 0.0 { new } else { 0.0 };
            feasible[row] = if new < self.most { new } else { self.most };
        }
        for (new, &limit) in
            feasible.iter_mut().zip(self.limits.get(range.clone()).unwrap_or_default())
        {
            *new = if *new < limit { *new } else { limit };
        }
        for row in 0..range.len() {
            block[row] = 2.0 * feasible[row] - current[row];
            current[row] = block[row] + stride.pull * (anchor[row] - block[row]);
        }
    }
}
