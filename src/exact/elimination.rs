//! Exact solving by bucket elimination.
//!
//! Eliminating a set leaves a table: for each choice among the sets in its scope, how much more
//! the eliminated sets cost than if all of the scope were chosen. A choice whose entry is above the
//! cost of the whole scope is in no cheapest cover, and counts as impossible. That is why one byte
//! holds an entry at unit cost, and saturating addition is exact.
//!
//! Under conflicts, choosing more is not always allowed. An entry is then just what the eliminated sets cost.

use std::ops::Sub;

use super::order;
use super::order::EliminationOrder;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::retyped;
use crate::cover::{Instance, Set};

/// No scope has this many sets, as its table would not fit the memory.
const WIDEST: usize = 40;
/// Tables are added in blocks of 2^6 entries, which vector instructions take whole.
const BLOCK_BITS: usize = 6;

/// What a table holds: the narrowest type that has room for the cost of a scope.
trait Entry: Copy + Default + Ord + Sub<Output = Self> + TryFrom<usize> {
    const IMPOSSIBLE: Self;

    fn plus(self, other: Self) -> Self;

    fn of(cost: usize) -> Self {
        cost.try_into().unwrap_or(Self::IMPOSSIBLE)
    }
}

macro_rules! entries {
    ($($type:ty),*) => {$(
        impl Entry for $type {
            const IMPOSSIBLE: Self = Self::MAX;

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }
        }
    )*};
}
entries!(u8, u16, u32, u64);

/// A cheapest cover, if the tables fit in `limit` bytes and the run lasts. Otherwise the number
/// of sets that were too wide to eliminate.
pub(crate) fn solve(
    instance: &Instance,
    limit: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<Vec<bool>, usize> {
    let largest_entry = match instance.has_conflicts() {
        true => instance.sets().map(|set| instance.cost(set)).sum(),
        false => WIDEST.saturating_mul(instance.largest_cost()),
    };
    let solve = match largest_entry as u64 {
        ..0xff => solve_with::<u8>,
        0xff..0xffff => solve_with::<u16>,
        0xffff..0xffff_ffff => solve_with::<u32>,
        _ => solve_with::<u64>,
    };
    solve(instance, limit, rng, meter)
}

fn solve_with<E: Entry>(
    instance: &Instance,
    limit: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<Vec<bool>, usize> {
    let order = order::find(instance, limit / size_of::<E>() as u64, rng, meter)?;
    let mut buckets = buckets::<E>(instance, &order);
    for index in 0..buckets.len() {
        buckets[index].table = tabulate(instance, &buckets, index, meter).ok_or(0usize)?;
    }
    let mut cover = vec![false; instance.set_count()];
    let mut chosen = vec![false; buckets.len()];
    for (index, bucket) in buckets.iter().enumerate().rev() {
        let choice =
            bucket.scope.iter().rev().fold(0, |bits, &at| bits << 1 | usize::from(chosen[at]));
        let cost = |choice: usize| {
            let is_invalid = bucket.elements.iter().any(|&sets| sets & choice == 0)
                || bucket.conflicts.iter().any(|&pair| pair & !choice == 0);
            let below = bucket.children.iter();
            below.fold(
                if is_invalid { E::IMPOSSIBLE } else { E::default() },
                |sum, &(child, bits)| sum.plus(buckets[child].table[extract(choice, bits)]),
            )
        };
        chosen[index] = cost(choice | 1 << bucket.scope.len()).plus(bucket.cost) < cost(choice);
        cover[order.sets[index]] = chosen[index];
    }
    Ok(cover)
}

/// In a *choice*, bit i stands for `scope[i]`, and the next bit for the bucket's own set.
#[derive(Default)]
struct Bucket<E> {
    /// Of its own set.
    cost: E,
    /// Positions in the order, latest first.
    scope: Vec<usize>,
    /// The bits of the sets of each element that this bucket is the first to touch.
    elements: Vec<usize>,
    /// The same for each conflict.
    conflicts: Vec<usize>,
    /// The buckets whose tables this one takes in, with the bits of their scopes.
    children: Vec<(usize, usize)>,
    table: Vec<E>,
}

impl<E> Bucket<E> {
    fn bits(&self, positions: impl Iterator<Item = usize>) -> usize {
        positions.fold(0, |bits, at| bits | 1 << self.scope.partition_point(|&later| later > at))
    }
}

fn buckets<E: Entry>(instance: &Instance, order: &EliminationOrder) -> Vec<Bucket<E>> {
    let mut position = vec![0; order.sets.len()];
    order.sets.iter().enumerate().for_each(|(at, &set)| position[set] = at);
    let at = |set: &Set| position[*set];
    let mut buckets: Vec<Bucket<E>> = Vec::with_capacity(position.len());
    for (scope, &set) in order.scopes.iter().zip(&order.sets) {
        let mut scope: Vec<usize> = retyped(scope).iter().map(at).collect();
        scope.sort_unstable_by(|a, b| b.cmp(a));
        buckets.push(Bucket { scope, cost: E::of(instance.cost(set)), ..Bucket::default() });
    }
    for sets in instance.by_element().iter() {
        let bucket = &mut buckets[sets.iter().map(at).min().expect("every element is in a set")];
        bucket.elements.push(bucket.bits(sets.iter().map(at)));
    }
    for set in instance.sets() {
        for rival in instance.rivals_of(set).iter().filter(|rival| at(rival) > at(&set)) {
            let bucket = &mut buckets[at(&set)];
            bucket.conflicts.push(bucket.bits([at(&set), at(rival)].into_iter()));
        }
    }
    for child in 0..buckets.len() {
        if let Some(&parent) = buckets[child].scope.last() {
            let bits = buckets[parent].bits(buckets[child].scope.iter().copied());
            buckets[parent].children.push((child, bits));
        }
    }
    buckets
}

fn tabulate<E: Entry>(
    instance: &Instance,
    buckets: &[Bucket<E>],
    index: usize,
    meter: &mut Meter,
) -> Option<Vec<E>> {
    let bucket = &buckets[index];
    let width = bucket.scope.len();
    let mut sums = vec![E::default(); 2 << width];
    let bytes = size_of_val(&sums[..]) as u64;
    for &(child, bits) in &bucket.children {
        meter.afford(100 + bytes / 2)?;
        add(&mut sums, &buckets[child].table, bits);
    }
    for &sets in &bucket.elements {
        meter.afford(20 + (bytes >> sets.count_ones()))?;
        forbid(&mut sums, sets, 0);
    }
    for &pair in &bucket.conflicts {
        meter.afford(20 + bytes / 4)?;
        forbid(&mut sums, pair, pair);
    }
    meter.afford(200 + bytes / 4)?;
    let (without, with) = sums.split_at(1 << width);
    let best = |(&without, &with): (&E, &E)| without.min(with.plus(bucket.cost));
    if instance.has_conflicts() {
        return Some(without.iter().zip(with).map(best).collect());
    }
    let base = without.iter().zip(with).next_back().map_or(E::default(), best);
    let most = bucket.scope.iter().fold(E::default(), |sum, &at| sum.plus(buckets[at].cost));
    let entry = |cost: E| if cost - base > most { E::IMPOSSIBLE } else { cost - base };
    Some(without.iter().zip(with).map(best).map(entry).collect())
}

/// The bits of `choice` that `bits` marks, packed together.
fn extract(choice: usize, mut bits: usize) -> usize {
    let mut packed = 0;
    let mut next = 1;
    while bits != 0 {
        packed |= if choice & bits & bits.wrapping_neg() != 0 { next } else { 0 };
        bits = bits & (bits - 1);
        next <<= 1;
    }
    packed
}

/// Adds `table[extract(choice, bits)]` to each `sums[choice]`.
fn add<E: Entry>(sums: &mut [E], table: &[E], bits: usize) {
    const BLOCK: usize = 1 << BLOCK_BITS;
    let length = sums.len().min(BLOCK);
    let mut pattern = [0; BLOCK];
    (0..length).for_each(|choice| pattern[choice] = extract(choice, bits) as u8);
    let high = bits >> BLOCK_BITS;
    let free = (sums.len() / length - 1) & !high;
    // Each slice of the table is spread over a block once, and added wherever it applies.
    let (mut spread, mut fixed) = ([E::default(); BLOCK], 0);
    for slice in table.chunks_exact(1 << (bits % BLOCK).count_ones()) {
        let block = if slice.len() == length {
            slice
        } else {
            spread.iter_mut().zip(pattern).for_each(|(entry, at)| *entry = slice[at as usize]);
            &spread
        };
        for rest in subsets(free) {
            let target = &mut sums[(fixed | rest) * length..][..length];
            target.iter_mut().zip(block).for_each(|(sum, &entry)| *sum = sum.plus(entry));
        }
        fixed = fixed.wrapping_sub(high) & high;
    }
}

/// Makes every choice impossible that has, of `sets`, just those that are `chosen`.
fn forbid<E: Entry>(sums: &mut [E], sets: usize, chosen: usize) {
    let run = 1 << sets.trailing_zeros();
    for start in subsets((sums.len() - run) & !sets) {
        sums[start | chosen..][..run].fill(E::IMPOSSIBLE);
    }
}

fn subsets(bits: usize) -> impl Iterator<Item = usize> {
    let next = move |&subset: &usize| (subset != bits).then(|| subset.wrapping_sub(bits) & bits);
    std::iter::successors(Some(0), next)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cover::size;
    use crate::testing::{for_priced_instances, graph, optimum, unlimited};

    #[test]
    fn elimination_finds_the_optimum_under_conflicts() {
        crate::testing::for_constrained_instances(1500, |instance, rng| {
            if !instance.has_demands() {
                let cover = solve(instance, 1 << 20, rng, &mut unlimited()).unwrap();
                assert!(instance.is_covered_by(&cover));
                assert_eq!(instance.cost_of(&cover), optimum(instance));
            }
        });
    }

    #[test]
    fn elimination_alone_finds_the_optimum() {
        for_priced_instances(3000, |instance, rng| {
            let cover = solve(instance, 1 << 28, rng, &mut unlimited()).unwrap();
            assert!(instance.is_covered_by(&cover));
            assert_eq!(instance.cost_of(&cover), optimum(instance));
        });
    }

    #[test]
    fn the_smallest_tables_that_suffice_give_the_optimum() {
        for_priced_instances(300, |instance, rng| {
            let cover =
                (0..30).find_map(|bits| solve(instance, 1 << bits, rng, &mut unlimited()).ok());
            assert_eq!(cover.map(|cover| instance.cost_of(&cover)), Some(optimum(instance)));
        });
    }

    #[test]
    fn entries_beyond_a_byte_do_no_harm() {
        // Each of two sets can save 300 others, as both are needed to spare any.
        let rows: Vec<_> = (2..302).flat_map(|set| [vec![0, set], vec![1, set]]).collect();
        let instance = crate::testing::hypergraph(302, &rows);
        assert_eq!(
            size(&solve(&instance, 1 << 20, &mut Rng::new(0), &mut unlimited()).unwrap()),
            2
        );
    }

    #[test]
    fn too_wide_an_instance_is_declined() {
        let star: Vec<_> = (1..40).map(|leaf| [0, leaf]).collect();
        assert_eq!(solve(&graph(40, &star), 1 << 20, &mut Rng::new(0), &mut unlimited()), Err(40));
    }
}
