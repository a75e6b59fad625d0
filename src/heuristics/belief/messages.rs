//! The messages of belief propagation, laid out for vector instructions.
//!
//! Element e tells its set s the probability r that another set covers e. The odds of leaving s
//! out are its prior times the product of its messages. Both are kept as binary logarithms, since
//! the product would underflow. Elements go sixteen to a batch, one in each lane.

use std::slice;

use super::lanes::{LANES, Lanes, Portable};
use crate::base::memory::prefetch;
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::Csr;
use crate::cover::Id;

/// The smallest message. It keeps a set that is needed for sure from becoming immovable.
const FLOOR: f32 = 1e-6;
/// Log odds beyond this are as good as certain.
const CERTAIN: f32 = 60.0;
/// The rows that a sweep loads ahead: hiding the wait for memory against crowding the cache.
const AHEAD: usize = 48;

#[derive(Clone)]
pub(crate) struct Messages {
    /// Per set, and for one more set that is never chosen and pads short lanes.
    odds: Vec<f32>,
    /// The number of rows of each batch.
    batches: Vec<u32>,
    /// Invariant: every entry is an index into `odds`.
    sets: Vec<CacheLine<[u32; LANES]>>,
    messages: Vec<CacheLine<[f32; LANES]>>,
    scratch: Vec<CacheLine<[[f32; LANES]; 2]>>,
}

/// Keeps a vector within one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct CacheLine<T>(T);

impl Messages {
    /// `by_element` lists the sets of each element, and `odds` their prior log odds.
    /// `None` if the run ends first.
    pub fn new(
        by_element: &Csr,
        mut odds: Vec<f32>,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Self> {
        let padding = odds.len() as u32;
        assert!(by_element.items().iter().all(|&set| set < padding));
        odds.push(f32::INFINITY);
        // The lanes of a batch do not see each other's news, so they should be far apart.
        let mut order: Vec<u32> = (0..by_element.rows() as u32).collect();
        rng.shuffle(&mut order);
        meter.afford(10 * order.len() as u64)?;
        order.sort_by_cached_key(|&element| by_element.row(element).len() as u32);
        let mut groups: Vec<&[u32]> = order.chunks(LANES).collect();
        rng.shuffle(&mut groups);
        let mut batches = Vec::new();
        let mut sets = Vec::new();
        for group in groups {
            let start = sets.len();
            let rows = by_element.row(group[group.len() - 1]).len();
            batches.push(rows as u32);
            meter.afford(5 * (LANES * rows) as u64)?;
            sets.resize(start + rows, CacheLine([padding; LANES]));
            for (lane, &element) in group.iter().enumerate() {
                for (row, &set) in sets[start..].iter_mut().zip(by_element.row(element)) {
                    row.0[lane] = set;
                }
            }
        }
        let scratch = vec![
            CacheLine([[0.0; LANES]; 2]);
            batches.iter().max().map_or(0, |&rows| rows as usize)
        ];
        Some(Self {
            odds,
            batches,
            messages: vec![CacheLine([0.0; LANES]); sets.len()],
            sets,
            scratch,
        })
    }

    /// The binary log odds of leaving each set out. Adding to one changes its prior.
    pub fn odds(&mut self) -> &mut [f32] {
        let count = self.odds.len() - 1;
        &mut self.odds[..count]
    }

    /// The messages of one sweep, padding included.
    pub fn count(&self) -> usize {
        LANES * self.messages.len()
    }

    pub fn batch_count(&self) -> usize {
        self.batches.len()
    }

    /// Renews every message once.
    ///
    /// An element first takes its own old message out of each set's odds, `reweighting` times over. With
    /// 1 that is exact on trees. On other graphs the messages then grow too sure too soon, and a
    /// little more than 1 keeps them moving for longer.
    pub fn sweep(&mut self, reweighting: f32) {
        #[cfg(target_arch = "x86_64")]
        if super::x86::SWEEPS.iter().any(|sweep| sweep(self, reweighting)) {
            return;
        }
        self.sweep_with::<Portable>(reweighting);
    }

    #[inline(always)]
    pub fn sweep_with<V: Lanes>(&mut self, reweighting: f32) {
        let Self { odds, batches, sets, messages, scratch } = self;
        let odds = odds.as_mut_slice();
        let one = V::splat(1.0);
        let mut start = 0;
        for &rows in &*batches {
            let range = start..start + rows as usize;
            start = range.end;
            let scratch = &mut scratch[..range.len()];
            let sets = &sets[range.clone()];
            let messages = &mut messages[range];

            // Short loops, each with a short chain of dependent operations, keep the processor
            // busier than one long loop would.
            for ((CacheLine(sets), &CacheLine(message)), CacheLine(kept)) in
                sets.iter().zip(&*messages).zip(&mut *scratch)
            {
                prefetch(slice::from_ref(sets), AHEAD);
                let mut gathered = [0.0; LANES];
                for lane in 0..LANES {
                    // SAFETY: the invariant of `sets`.
                    gathered[lane] = unsafe { *odds.get_unchecked(sets[lane].index()) };
                }
                let cavity = V::load(gathered).sub(V::load(message).mul(V::splat(reweighting)));
                kept[0] = cavity.min(V::splat(CERTAIN)).max(V::splat(-CERTAIN)).store();
            }
            for CacheLine(kept) in &mut *scratch {
                kept[0] = V::load(kept[0]).exp2().store();
            }
            // Each set's chance without this element's word, and that of any set before it.
            let mut before = V::splat(0.0);
            for CacheLine(kept) in &mut *scratch {
                let chance = one.div(one.add(V::load(kept[0])));
                *kept = [chance.store(), before.store()];
                before = before.either(chance);
            }
            // The chance of any set before or after it is the new message.
            let mut after = V::splat(0.0);
            for CacheLine(kept) in scratch.iter_mut().rev() {
                kept[1] = V::load(kept[1]).either(after).max(V::splat(FLOOR)).store();
                after = after.either(V::load(kept[0]));
            }
            for (CacheLine(message), CacheLine(kept)) in messages.iter_mut().zip(&mut *scratch) {
                prefetch(slice::from_ref(message), AHEAD);
                let new = V::load(kept[1]).log2();
                kept[0] = new.sub(V::load(*message)).store();
                *message = new.store();
            }
            for (CacheLine(sets), CacheLine([change, _])) in sets.iter().zip(&*scratch) {
                for lane in 0..LANES {
                    // SAFETY: the invariant of `sets`.
                    unsafe { *odds.get_unchecked_mut(sets[lane].index()) += change[lane] };
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{hypergraph, unlimited};

    #[test]
    fn marginals_are_exact_on_trees() {
        for seed in 0..100 {
            let rng = &mut Rng::new(seed);
            // Each element joins one old set to new ones, so there is no cycle.
            let mut count = 1;
            let mut rows = Vec::new();
            while count < 10 {
                let old = rng.below(count);
                let new = 1 + rng.below(3);
                rows.push((count..count + new).chain([old]).map(|set| set as u32).collect());
                count += new;
            }
            let tree = hypergraph(count, &rows);
            let priors: Vec<f32> = (0..count).map(|_| 4.0 * rng.unit() as f32 - 1.0).collect();
            let (mut total, mut with) = (0.0, vec![0.0; count]);
            for bits in 0..1u32 << count {
                let selection: Vec<bool> = (0..count).map(|set| bits >> set & 1 == 1).collect();
                if tree.is_covered_by(&selection) {
                    let members = || crate::cover::members(&selection).map(|set| set.index());
                    let weight = (-members().map(|set| f64::from(priors[set])).sum::<f64>()).exp2();
                    total += weight;
                    members().for_each(|set| with[set] += weight);
                }
            }
            let mut messages =
                Messages::new(tree.by_element().bare, priors, rng, &mut unlimited()).unwrap();
            (0..20).for_each(|_| messages.sweep(1.0));
            for (&odds, with) in messages.odds().iter().zip(with) {
                assert!((1.0 / (1.0 + f64::from(odds).exp2()) - with / total).abs() < 1e-3);
            }
        }
    }

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn each_vector_path_equals_the_portable_one_to_the_bit() {
        let rng = &mut Rng::new(0);
        let graph = crate::testing::random_graph(500, 3000, rng);
        let first =
            Messages::new(graph.by_element().bare, vec![12.0; 500], rng, &mut unlimited()).unwrap();
        let mut portable = first.clone();
        (0..50).for_each(|_| portable.sweep_with::<Portable>(1.1));
        assert!(portable.odds().iter().all(|&odds| odds.is_finite() && odds != 12.0));
        for sweep in super::super::x86::SWEEPS {
            let mut vector = first.clone();
            if (0..50).all(|_| sweep(&mut vector, 1.1)) {
                assert_eq!(vector.odds, portable.odds);
            }
        }
    }
}
