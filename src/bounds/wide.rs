//! The linear relaxation of a cover whose pairs are not stored, by row and column generation.
//!
//! A *core* of places and sites is solved by the first-order method. Each of its rows then brings in its most overpaid
//! site, and each of its columns its least covered place. The bound comes from the core's duals, lowered until no site
//! at all is overpaid, and is added up in integers.

use std::sync::Arc;

use super::lp::{Relaxation, WHOLE};
use crate::base::meter::Meter;
use crate::cover::{Csr, Element, Id, Instance, NONE, Set};
use crate::geometry::{End, Query, WideCover};

/// The spacing of the first rows, in radii.
const FIRST_SPACING: f64 = 0.7;
/// A row or a column leaves the core after so many rounds without a value.
const ROUNDS_KEPT: u8 = 3;
/// The iterations of a round.
const ITERATIONS: usize = 30;
/// The bound comes from the mean of the duals over the rounds, which overpays less than the last ones. The mean keeps this
/// part in each round, and is dropped below this share of the average dual.
const FADING: f32 = 0.85;
const LEAST_MEAN: f32 = 0.05;
/// A smaller violation brings nothing into the core.
const TOLERANCE: f32 = 1e-3;
/// The balls of the rows are kept up to so many entries, and so are those of the columns.
const MOST_KEPT_ENTRIES: usize = 12_000_000;

/// A row or a column.
struct RowOrColumn<A, B> {
    id: A,
    value: f32,
    /// Its value in the last rounds, which fades.
    mean: f32,
    idle_rounds: u8,
    ball: Option<Vec<B>>,
}

impl<A: End, B: End> RowOrColumn<A, B> {
    fn ball<'a>(&'a self, query: &'a mut Query) -> &'a [B] {
        match &self.ball {
            Some(ball) => {
                query.work += 10 + ball.len() as u64;
                ball
            }
            None => query.ball(self.id),
        }
    }
}

/// Drops the lines that have been idle for long, unless they are `wanted`, and adds the other wanted ones. They end up
/// in ascending order.
fn renew<A: End, B: End>(
    lines: &mut Vec<RowOrColumn<A, B>>,
    mut wanted: Vec<A>,
    query: &mut Query,
) {
    wanted.sort_unstable();
    wanted.dedup();
    lines.retain_mut(|line| {
        let is_used = line.value > 0.0 || line.mean > 0.0 || wanted.binary_search(&line.id).is_ok();
        line.idle_rounds = if is_used { 0 } else { line.idle_rounds + 1 };
        line.idle_rounds < ROUNDS_KEPT
    });
    wanted.retain(|id| lines.binary_search_by_key(id, |line| line.id).is_err());
    let mut entries: usize = lines.iter().flat_map(|line| &line.ball).map(Vec::len).sum();
    for id in wanted {
        let ball = (entries < MOST_KEPT_ENTRIES).then(|| query.ball(id).to_vec());
        entries += ball.as_ref().map_or(0, Vec::len);
        lines.push(RowOrColumn { id, value: 0.0, mean: 0.0, idle_rounds: 0, ball });
    }
    lines.sort_by_key(|line| line.id);
    query.work += 100 * lines.len() as u64;
}

/// For each site or place, the sum of the values of the lines whose balls hold it. `None` if the run ends first.
fn sums<A: End, B: End>(
    lines: &[RowOrColumn<A, B>],
    value: fn(&RowOrColumn<A, B>) -> f32,
    count: usize,
    query: &mut Query,
    meter: &mut Meter,
) -> Option<Vec<f32>> {
    let mut sums = vec![0.0; count];
    for (line, value) in
        lines.iter().map(|line| (line, value(line))).filter(|&(_, value)| value > 0.0)
    {
        line.ball(query).iter().for_each(|member| sums[member.index()] += value);
        if !query.charge(meter) {
            return None;
        }
    }
    Some(sums)
}

/// The member of a ball with the largest score, if that is above the tolerance. No score may be negative.
fn most_violated<B: Id>(ball: &[B], scores: &[f32]) -> Option<B> {
    let rank =
        |&member: &B| u64::from(scores[member.index()].to_bits()) << 32 | member.index() as u64;
    let best = B::from(ball.iter().map(rank).max()? as u32);
    (scores[best.index()] > TOLERANCE).then_some(best)
}

pub(crate) struct WideRelaxation {
    query: Query,
    rows: Vec<RowOrColumn<Element, Set>>,
    columns: Vec<RowOrColumn<Set, Element>>,
    primal_weight: Option<f32>,
    rounds: u32,
}

impl WideRelaxation {
    pub fn new(cover: &WideCover, meter: &mut Meter) -> Self {
        let mut query = Query::new(cover.reach());
        let mut rows = Vec::new();
        let first = query.net(&[], cover.reach().open.iter().copied(), FIRST_SPACING);
        renew(&mut rows, first, &mut query);
        query.charge(meter);
        Self { query, rows, columns: Vec::new(), primal_weight: None, rounds: 0 }
    }

    /// Renews the core and iterates on it. `None` if the run ends first.
    pub fn round(&mut self, cover: &WideCover, meter: &mut Meter) -> Option<()> {
        self.price_sites(cover, meter)?;
        self.price_places(meter)?;
        self.iterate(meter)?;

        Some(())
    }

    /// The sites that it takes a part of.
    pub fn favoured(&self) -> Arc<[Set]> {
        self.columns.iter().filter(|column| column.value > 0.0).map(|column| column.id).collect()
    }

    /// The members of `cover` keep each row feasible.
    fn price_sites(&mut self, cover: &WideCover, meter: &mut Meter) -> Option<()> {
        let Self { query, rows, columns, .. } = self;
        let space = Arc::clone(&query.reach.space);
        let mut excess = sums(rows, |row| row.value, space.sites.len(), query, meter)?;
        for (site, excess) in Set::number(&mut excess) {
            *excess = (*excess / (space.cost(site) as f32).max(f32::MIN_POSITIVE) - 1.0).max(0.0);
        }
        columns.iter().for_each(|column| excess[column.id] = 0.0);
        let mut wanted = cover.sites().to_vec();

        for row in rows.iter().filter(|row| row.value > 0.0) {
            wanted.extend(most_violated(row.ball(query), &excess));
            if !query.charge(meter) {
                return None;
            }
        }
        query.work += 2 * excess.len() as u64;
        renew(columns, wanted, query);
        Some(())
    }

    fn price_places(&mut self, meter: &mut Meter) -> Option<()> {
        let Self { query, rows, columns, primal_weight, .. } = self;
        if primal_weight.is_none() {
            return Some(());
        }
        let reach = Arc::clone(&query.reach);
        let mut lacks = sums(columns, |column| column.value, reach.demands.len(), query, meter)?;
        for (lack, &demand) in lacks.iter_mut().zip(&reach.demands) {
            *lack = (demand as f32 - *lack).max(0.0);
        }
        rows.iter().for_each(|row| lacks[row.id] = 0.0);
        let mut wanted = Vec::new();

        for column in columns.iter().filter(|column| column.value > 0.0 || column.idle_rounds == 0)
        {
            wanted.extend(most_violated(column.ball(query), &lacks));
            if !query.charge(meter) {
                return None;
            }
        }
        query.work += 2 * lacks.len() as u64;
        renew(rows, wanted, query);
        Some(())
    }

    fn iterate(&mut self, meter: &mut Meter) -> Option<()> {
        let Self { query, rows, columns, primal_weight, .. } = self;
        let reach = Arc::clone(&query.reach);
        let mut numbers = vec![NONE; reach.demands.len()];
        (0..).zip(&*rows).for_each(|(number, row)| numbers[row.id] = number);
        let mut table = Csr::default();
        for column in &*columns {
            let own = column.ball(query).iter().map(|&place| numbers[place]);
            table.push_row(own.filter(|&number| number != NONE));
            if !query.charge(meter) {
                return None;
            }
        }
        let core = Instance::from_sets(table, rows.len())
            .with_costs(columns.iter().map(|column| reach.space.cost(column.id)))
            .with_demands(rows.iter().map(|row| reach.demands[row.id]));
        let primal = columns.iter().map(|column| column.value).collect();
        let duals = rows.iter().map(|row| row.value).collect();
        let mut relaxation = Relaxation::resume(&core, primal, duals, *primal_weight, meter);
        if !(0..ITERATIONS).all(|_| relaxation.iterate(meter)) {
            return None;
        }
        columns
            .iter_mut()
            .zip(relaxation.primal())
            .for_each(|(column, &value)| column.value = value);
        rows.iter_mut().zip(relaxation.duals()).for_each(|(row, &value)| row.value = value);

        // The first rounds count alike.
        self.rounds += 1;
        let fading = FADING.min(1.0 - 2.0 / (1 + self.rounds) as f32);
        let least = LEAST_MEAN * rows.iter().map(|row| row.value).sum::<f32>() / rows.len() as f32;
        for row in rows {
            row.mean = fading * row.mean + (1.0 - fading) * row.value;
            if row.value == 0.0 && row.mean < least {
                row.mean = 0.0;
            }
        }
        *primal_weight = Some(relaxation.primal_weight());
        Some(())
    }

    /// Lowers each dual in turn by the excess of its most overpaid site, and then raises each as far as it can go. The
    /// bound is not yet rounded up. `None` if the run ends first.
    pub fn bound(&mut self, meter: &mut Meter) -> Option<f64> {
        let Self { query, rows, columns, .. } = self;
        let reach = Arc::clone(&query.reach);
        let space = &reach.space;
        let mut loads = sums(rows, |row| row.mean, space.sites.len(), query, meter)?;
        let mut allowed: Vec<f32> =
            Set::below(loads.len()).map(|site| space.cost(site) as f32).collect();
        // Under demands, a site that is taken whole is overpaid at the optimum too.
        for column in
            columns.iter().filter(|column| space.largest_demand > 1 && column.value >= WHOLE)
        {
            allowed[column.id] = allowed[column.id].max(loads[column.id]);
        }
        let mut duals: Vec<f32> = rows.iter().map(|row| row.mean).collect();
        for is_raising in [false, true] {
            for (row, dual) in
                rows.iter().zip(&mut duals).filter(|(row, _)| is_raising || row.mean > 0.0)
            {
                let ball = row.ball(query);
                let smaller = |least: f32, own: f32| if own < least { own } else { least };
                let change = if is_raising {
                    ball.iter().map(|&site| allowed[site] - loads[site]).fold(f32::MAX, smaller)
                } else {
                    *dual
                        * (ball.iter().map(|&site| allowed[site] / loads[site]).fold(1.0, smaller)
                            - 1.0)
                };
                let change = change.max(-*dual);
                if change != 0.0 {
                    *dual += change;
                    ball.iter().for_each(|&site| loads[site] += change);
                }
                query.work += 2 * ball.len() as u64;
                if !query.charge(meter) {
                    return None;
                }
            }
        }
        self.certified(&duals, meter)
    }

    /// The bound of any duals, as in [`lp`](super::lp). Each is rounded down with a margin, so that the rounding errors
    /// of the loads leave no site overpaid.
    fn certified(&mut self, duals: &[f32], meter: &mut Meter) -> Option<f64> {
        const MARGIN: f64 = 1.0 - 1e-5;
        const COST_BITS: i32 = 30;
        let Self { query, rows, .. } = self;
        let reach = Arc::clone(&query.reach);
        let largest = duals.iter().copied().fold(1.0, f32::max);
        let unit = 2f64.powi(largest.log2().ceil() as i32 - COST_BITS);
        let mut loads = vec![0; reach.space.sites.len()];
        let mut value = 0;
        for (row, &dual) in rows.iter().zip(duals).filter(|&(_, &dual)| dual > 0.0) {
            let dual = (MARGIN * f64::from(dual) / unit) as i64;
            value += i128::from(dual) * i128::from(reach.demands[row.id]);
            row.ball(query).iter().for_each(|&site| loads[site] += dual);
            if !query.charge(meter) {
                return None;
            }
        }
        for (site, load) in Set::number(loads) {
            // A large cost is lowered by more than its conversion can raise it.
            let cost = (reach.space.cost(site) as f64 * (1.0 - f64::EPSILON) / unit) as i64;
            value -= i128::from((load - cost).max(0));
        }
        Some(value as f64 * (1.0 - f64::EPSILON) * unit)
    }
}
