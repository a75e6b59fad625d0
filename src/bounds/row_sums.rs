//! Sums of values over the rows of a table. Where wide rows have near twins, each sum is that of an
//! earlier row, corrected by their differences.
//!
//! Twins are found by min-hashing (Broder): rows that are alike mostly share their least hash values.

use fxhash::FxHashMap;

use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{Csr, NONE};

/// Differences are tried if the mean row is this long, and used if they are at most this fraction of it.
const WIDE_ROW: usize = 24;
const LEAST_SAVING: usize = 2;
const HASHES: usize = 16;
/// Rows are compared if they agree in a band of so many hash values.
const BANDS: [usize; 3] = [16, 8, 4];
/// A table that has saved nothing after this fraction of its rows is given up.
const TRIAL_DIVISOR: usize = 4;

/// The default adds each row up on its own. That also suits rows with repeats.
#[derive(Default)]
pub(super) struct RowSums {
    /// For each row the earlier one, and the ends in `items` of what it adds and of what it takes away.
    /// It is empty where plain sums are better.
    rows: Vec<[u32; 3]>,
    items: Vec<u32>,
    /// In double precision, since errors add up along a chain of rows.
    sums: Vec<f64>,
}

#[inline(always)]
fn sum(items: &[u32], values: &[f32]) -> f32 {
    items.iter().map(|&item| values[item as usize]).sum()
}

/// With four additions under way at once.
#[inline(always)]
pub(super) fn long_sum(items: &[u32], values: &[f32]) -> f32 {
    let ((blocks, rest), mut lanes) = (items.as_chunks::<4>(), [0.0; 4]);
    for block in blocks {
        (0..4).for_each(|lane| lanes[lane] += values[block[lane] as usize]);
    }
    lanes[0] + lanes[1] + (lanes[2] + lanes[3]) + sum(rest, values)
}

impl RowSums {
    pub fn new(table: &Csr, columns: usize, meter: &mut Meter) -> Self {
        let is_wide = table.entries() >= WIDE_ROW * table.rows();
        let found = is_wide.then(|| Self::by_differences(table, columns, meter)).flatten();
        found.unwrap_or_default()
    }

    fn by_differences(table: &Csr, columns: usize, meter: &mut Meter) -> Option<Self> {
        let rng = &mut Rng::new(0);
        let hashes: Vec<[i16; HASHES]> =
            (0..columns).map(|_| [0; HASHES].map(|_| rng.bits() as i16)).collect();
        let (mut latest, mut holder) = (FxHashMap::default(), vec![NONE; columns]);
        let mut rows = Vec::new();
        let mut items = Vec::new();
        let mut entries = 0;
        for (row, own) in (0..).zip(table.iter()) {
            let mut least = [i16::MAX; HASHES];
            for &item in own {
                least = std::array::from_fn(|hash| least[hash].min(hashes[item as usize][hash]));
                holder[item as usize] = row;
            }
            let bands = BANDS.iter().flat_map(|&width| least.chunks(width));
            let mut earlier: Vec<u32> =
                bands.filter_map(|band| latest.insert(fxhash::hash64(band), row)).collect();
            earlier.extend(row.checked_sub(1));
            earlier.sort_unstable();
            earlier.dedup();
            let apart = |&other: &u32| {
                let theirs = table.row(other);
                let shared = theirs.iter().filter(|&&item| holder[item as usize] == row).count();
                (own.len() + theirs.len() - 2 * shared, other)
            };
            let (_, base) = earlier
                .iter()
                .filter(|&&other| other != row)
                .map(apart)
                .fold((own.len(), NONE), Ord::min);
            let theirs = if base == NONE { &[] } else { table.row(base) };
            theirs.iter().for_each(|&item| {
                holder[item as usize] = if holder[item as usize] == row { NONE } else { base }
            });
            items.extend(own.iter().filter(|&&item| holder[item as usize] == row));
            let middle = items.len() as u32;
            items.extend(theirs.iter().filter(|&&item| holder[item as usize] != NONE));
            rows.push([base, middle, items.len() as u32]);
            entries += own.len();
            let is_hopeless =
                rows.len() == table.rows() / TRIAL_DIVISOR && 5 * items.len() > 4 * entries;
            if !meter.spend(300 + ((5 + earlier.len()) * own.len()) as u64) || is_hopeless {
                return None;
            }
        }
        (LEAST_SAVING * items.len() <= entries).then(|| Self {
            sums: vec![0.0; rows.len()],
            rows,
            items,
        })
    }

    /// The entries that a pass over `table` reads.
    pub fn entries(&self, table: &Csr) -> usize {
        if self.rows.is_empty() { table.entries() } else { self.items.len() + 12 * self.rows.len() }
    }

    /// A pass has to ask for the rows in ascending order. `items` are those of the row.
    #[inline(always)]
    pub fn of(&mut self, row: usize, items: &[u32], values: &[f32]) -> f32 {
        let Some(&[base, middle, end]) = self.rows.get(row) else {
            return if items.len() < WIDE_ROW {
                sum(items, values)
            } else {
                long_sum(items, values)
            };
        };
        let start = row.checked_sub(1).map_or(0, |before| self.rows[before][2]);
        let [more, less] = [start..middle, middle..end]
            .map(|range| long_sum(&self.items[range.start as usize..range.end as usize], values));
        self.sums[row] = self.sums.get(base as usize).unwrap_or(&0.0) + f64::from(more - less);
        self.sums[row] as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_by_differences_equal_plain_sums() {
        let rng = &mut Rng::new(0);
        let mut table = Csr::with_capacity(0, 0);
        for _ in 0..500 {
            let start = rng.below(400) as u32;
            table.push_row((start..start + 100).filter(|_| rng.below(50) > 0));
        }
        let values: Vec<f32> = (0..500).map(|_| rng.below(100) as f32).collect();
        let mut sums = RowSums::new(&table, 500, &mut crate::testing::unlimited());
        assert!(2 * sums.entries(&table) < table.entries());
        for (row, items) in table.iter().enumerate() {
            assert_eq!(sums.of(row, items, &values), sum(items, &values));
        }
    }
}
