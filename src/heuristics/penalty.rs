//! Annealing on a 0/1 program whose rows may be short for a while, at a penalty. A move takes or drops one set.
//!
//! The penalties start above the relaxation's dual values. Near those values every good set is about worth its cost, so the search
//! moves freely among them. The penalty of a row that is often short rises, and that of any other slowly falls.

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::program::BinaryProgram;

/// The first and the last temperature of a cooling, in mean dual values.
const TEMPERATURES: [f32; 2] = [1.0, 0.3];
/// The share of the sweeps in which a row may be short without its penalty rising, at first and at last.
const TOLERATED: [f32; 2] = [0.05, 0.002];
/// What a penalty starts above its dual value, and what it rises by in a sweep, in mean dual values.
const MARGIN: f32 = 1.0;
const RISE: f32 = 0.003;
/// Penalties are whole numbers, which add up faster, and the mean dual value is so many of their units.
const MEAN_DUAL: f32 = (1 << 22) as f32;
/// No move is drawn that costs more than so many temperatures.
const STEEPEST: f32 = 12.0;

#[derive(Clone, Copy)]
struct RowState {
    lack: i32,
    /// For each unit of that.
    penalty: i32,
}

pub(crate) struct PenaltyAnnealing {
    /// For each set, its cost, the same in the units of the penalties, and its rows with their coefficients.
    costs: Vec<usize>,
    scaled_costs: Vec<i64>,
    columns: Vec<Vec<(u32, i32)>>,
    rows: Vec<RowState>,
    short: usize,
    chosen: Vec<bool>,
    cost: usize,
    /// The work of a sweep, the sweeps so far, and those of the cooling.
    sweep_work: u64,
    sweeps: u64,
    length: u64,
    /// The cheapest valid selection so far.
    pub best: Vec<bool>,
    best_cost: usize,
}

impl PenaltyAnnealing {
    /// A cooling of so much `work` from a valid selection. No row of the program may be missed, nor have large coefficients.
    pub fn new(program: &BinaryProgram, duals: &[f32], start: Vec<bool>, work: u64) -> Self {
        let cover = &program.cover;
        let mut columns = vec![Vec::new(); cover.set_count()];
        let mean_dual = duals.iter().sum::<f32>() / duals.len().max(1) as f32;
        let scale = MEAN_DUAL / mean_dual.max(1e-3);
        let mut rows = Vec::new();
        for (row, dual) in duals.iter().enumerate() {
            let mut lack = program.least(row) as i32;
            for (set, factor) in program.terms(row) {
                columns[set.index()].push((row as u32, factor as i32));
                lack -= i32::from(start[set]) * factor as i32;
            }
            rows.push(RowState { lack, penalty: (scale * dual + MARGIN * MEAN_DUAL) as i32 });
        }
        let sweep_work = (program.entries() + 10 * cover.set_count() + rows.len() + 1) as u64;
        Self {
            costs: cover.sets().map(|set| cover.cost(set)).collect(),
            scaled_costs: cover
                .sets()
                .map(|set| (scale * cover.cost(set) as f32).min(1e18) as i64)
                .collect(),
            short: 0,
            chosen: start.clone(),
            cost: cover.cost_of(&start),
            sweeps: 0,
            length: work.div_ceil(sweep_work),
            best_cost: cover.cost_of(&start),
            best: start,
            columns,
            rows,
            sweep_work,
        }
    }

    pub fn is_cold(&self) -> bool {
        self.sweeps >= self.length
    }

    /// Offers each set a move.
    pub fn sweep(&mut self, rng: &mut Rng, meter: &mut Meter) {
        let progress = self.sweeps as f32 / self.length as f32;
        let at_progress =
            |[first, last]: [f32; 2]| 1.0 / ((1.0 - progress) / first + progress / last);
        let temperature = at_progress(TEMPERATURES) * MEAN_DUAL;
        for set in 0..self.chosen.len() {
            let sign = if self.chosen[set] { -1 } else { 1 };
            let mut change = i64::from(sign) * self.scaled_costs[set];
            for &(row, factor) in &self.columns[set] {
                let RowState { lack, penalty } = self.rows[row as usize];
                let more = (lack - sign * factor).max(0) - lack.max(0);
                change += i64::from(penalty) * i64::from(more);
            }
            let change = change as f32;
            if change < 0.0
                || change < STEEPEST * temperature
                    && f64::from(change) < -f64::from(temperature) * (1.0 - rng.unit()).ln()
            {
                self.flip(set, sign);
            }
        }
        let fall = (RISE * MEAN_DUAL * at_progress(TOLERATED)) as i32;
        for RowState { lack, penalty } in &mut self.rows {
            let rise = if *lack > 0 { (RISE * MEAN_DUAL) as i32 } else { 0 };
            *penalty = penalty.saturating_add(rise - fall).max(0);
        }
        self.sweeps += 1;
        meter.spend(self.sweep_work);
    }

    fn flip(&mut self, set: usize, sign: i32) {
        for &(row, factor) in &self.columns[set] {
            let lack = &mut self.rows[row as usize].lack;
            self.short -= usize::from(*lack > 0);
            *lack -= sign * factor;
            self.short += usize::from(*lack > 0);
        }
        self.chosen[set] = sign > 0;
        self.cost = self.cost.wrapping_add_signed(sign as isize * self.costs[set] as isize);
        if self.short == 0 && self.cost < self.best_cost {
            self.best_cost = self.cost;
            self.best.clone_from(&self.chosen);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{all_selections, for_random_programs, least_value, unlimited};

    #[test]
    fn its_best_is_valid_and_mostly_optimal() {
        let mut coolings = 0;
        let mut optima = 0;
        for_random_programs(600, |program, rng| {
            let valid =
                all_selections(program.set_count()).filter(|own| program.value(own).is_some());
            let Some(start) = valid.last().filter(|_| program.penalties.is_empty()) else { return };
            let duals = vec![program.largest_coefficient() as f32 / 3.0; program.row_count()];
            let mut annealing = PenaltyAnnealing::new(program, &duals, start, 200_000);
            while !annealing.is_cold() {
                annealing.sweep(rng, &mut unlimited());
            }
            assert_eq!(program.value(&annealing.best), Some(annealing.best_cost));
            coolings += 1;
            optima += usize::from(Some(annealing.best_cost) == least_value(program));
        });
        assert!(10 * optima > 9 * coolings, "{optima} of {coolings}");
    }
}
