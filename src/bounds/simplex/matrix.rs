//! A 0/1 program in floating point, scaled so that its numbers are near 1.

use crate::base::rng::Rng;
use crate::cover::Id;
use crate::cover::program::BinaryProgram;

/// Each cost rises by up to this much, so that pivots do not cycle among ties.
const PERTURBATION: f64 = 2e-7;
/// A row that may not be missed has this penalty, so that every relaxation has an optimum.
const HARD_PENALTY: f64 = 1e6;

/// A variable, and its coefficient.
pub(super) type Coefficient = (u32, f32);

/// Its *variables* are the sets, and then the surplus of each row.
pub(super) struct ScaledMatrix {
    pub sets: usize,
    /// For a set, its rows, and for a row, its sets.
    pub entries: Vec<Vec<Coefficient>>,
    /// For a set, its cost, and for a row, its penalty.
    pub costs: Vec<f64>,
    /// Of each row: what it asks for, and what it was multiplied by.
    pub least: Vec<f64>,
    pub row_scales: Vec<f64>,
    /// The objective is `offset` plus `unit` times the scaled one.
    pub offset: f64,
    pub unit: f64,
}

impl ScaledMatrix {
    pub fn new(program: &BinaryProgram) -> Self {
        let cover = &program.cover;
        let sets = cover.set_count();
        let amounts = cover.sets().map(|set| cover.cost(set)).chain(program.penalties.clone());
        let unit = mean(amounts.map(|amount| amount as f64));
        let rng = &mut Rng::new(0);
        let cost = |set| cover.cost(set) as f64 / unit + PERTURBATION * rng.unit();
        let mut matrix = Self {
            sets,
            entries: vec![Vec::new(); sets + program.row_count()],
            costs: cover.sets().map(cost).collect(),
            least: Vec::new(),
            row_scales: Vec::new(),
            offset: program.offset as f64,
            unit,
        };
        for row in 0..program.row_count() {
            // A power of two loses no digits.
            let size = mean(program.terms(row).map(|(_, factor)| factor.abs() as f64));
            let scale = 1.0 / (1u64 << (size as u64).max(1).ilog2()) as f64;
            for (set, factor) in program.terms(row) {
                let factor = (factor as f64 * scale) as f32;
                matrix.entries[set.index()].push(((sets + row) as u32, factor));
                matrix.entries[sets + row].push((set.0, factor));
            }
            matrix.costs.push(program.penalty(row).map_or(HARD_PENALTY, |own| own as f64 / unit));
            matrix.least.push(program.least(row) as f64 * scale);
            matrix.row_scales.push(scale);
        }
        matrix
    }

    pub fn is_set(&self, variable: usize) -> bool {
        variable < self.sets
    }

    /// Adds `factor` times the entries of a variable to `sums`. Returns how many they are.
    #[inline]
    pub fn scatter(&self, variable: usize, factor: f64, sums: &mut [f64]) -> usize {
        let entries = &self.entries[variable];
        for &(other, entry) in entries {
            sums[other as usize] += factor * f64::from(entry);
        }
        entries.len()
    }
}

/// Of the numbers that are not 0, or 1 if all are.
fn mean(numbers: impl Iterator<Item = f64>) -> f64 {
    let positive: Vec<f64> = numbers.filter(|&number| number > 0.0).collect();
    if positive.is_empty() { 1.0 } else { positive.iter().sum::<f64>() / positive.len() as f64 }
}
