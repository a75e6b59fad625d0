//! Bitset search, for small dense components: is there a cover of just so many sets?
//!
//! With r picks left, the r largest gains must add up to the uncovered elements. So the search
//! branches on the sets in falling order of gain, bans each after its turn, and stops once the next
//! r are too small. It branches on the sets of one element instead where that is narrower.
//!
//! Each level packs the uncovered elements into as few words as they need, and stores word w of all
//! sets side by side, so that vector instructions count many sets at once.

mod bits;

use std::ops::Range;

use bits::{BitOps, PortableBits};

use crate::base::meter::Meter;
use crate::cover::{Element, Instance, Set};

/// The work between two polls.
const STRETCH: u64 = 50_000;
/// The sets that are counted at once.
const LANES: usize = 8;
/// From so many picks and branches on, the rarest element is looked for: fewer nodes against dearer ones.
const NARROWED_PICKS: usize = 3;
const NARROWED_BRANCHES: usize = 30;
/// With at most so many picks left, most branches by gain end at once, so they count half.
const LAST_PICKS: usize = 4;

/// The sets that may still be picked, on the elements that are still uncovered.
#[derive(Clone, Default)]
struct Level {
    uncovered: usize,
    /// Word w of set i is at `w * stride + i`. Each row is padded with zeros.
    masks: Vec<u64>,
    stride: usize,
    sets: Vec<Set>,
    gains: Vec<u32>,
    /// Whether the gains fall. If not, the branches are the sets of one element.
    is_sorted: bool,
    /// The first so many sets are the branches, and `next` is the one to try.
    branches: usize,
    next: usize,
}

#[derive(Clone)]
pub(crate) struct BitsetSearch {
    /// The root, and a level for each pick so far. Those beyond `depth` are scratch space.
    levels: Vec<Level>,
    depth: usize,
    /// The size of the cover that is sought, and the branches of the root for it.
    size: usize,
    root_branches: usize,
    counts: Vec<u64>,
    order: Vec<u32>,
    kept: Vec<u32>,
    histogram: Vec<u32>,
    work: u64,
    stretch: u64,
}

impl Level {
    fn words(&self) -> usize {
        self.uncovered.div_ceil(64)
    }

    /// The bits of a word that stand for elements.
    #[inline(always)]
    fn used_bits(&self, word: usize) -> u64 {
        u64::MAX >> (64 * word + 64).saturating_sub(self.uncovered)
    }

    /// A place beyond which no set gains `least`. It is whole lanes after `start`.
    #[inline(always)]
    fn end_of_gains(&self, start: usize, least: usize) -> usize {
        let mut end = start;
        while end < self.sets.len() && self.gains[end] as usize >= least {
            end += LANES;
        }
        end
    }

    fn reshape(&mut self, sets: usize, uncovered: usize) {
        self.uncovered = uncovered;
        self.stride = sets + LANES;
        self.next = 0;
        self.masks.clear();
        // One more row takes what spills over when words are packed.
        self.masks.resize((self.words() + 1) * self.stride, 0);
        self.sets.clear();
        self.gains.clear();
    }

    /// Writes to `counts` what the sets in `range` gain after `pick`, and returns the most. It may
    /// count a few sets more.
    #[inline(always)]
    fn count<B: BitOps>(&self, pick: usize, range: Range<usize>, counts: &mut [u64]) -> u64 {
        let (mut most, masks) = ([0; LANES], &self.masks[..self.words() * self.stride]);
        for start in range.step_by(LANES) {
            let (mut sums, mut row) = ([0; LANES], 0);
            while let Some(&covered) = masks.get(row + pick) {
                B::add_counts(
                    &mut sums,
                    masks[row + start..].first_chunk().expect("rows are padded"),
                    covered,
                );
                row += self.stride;
            }
            counts[start..start + LANES].copy_from_slice(&sums);
            B::raise(&mut most, &sums);
        }
        most.into_iter().fold(0, u64::max)
    }

    /// Settles the branches, for sets in falling order of gain. Returns the work done.
    #[inline(always)]
    fn plan(&mut self, picks: usize) -> usize {
        let mut sum: u32 = self.gains.iter().take(picks).sum();
        self.branches = 0;
        self.is_sorted = true;
        while sum as usize >= self.uncovered {
            sum = sum + self.gains.get(self.branches + picks).unwrap_or(&0)
                - self.gains[self.branches];
            self.branches += 1;
        }
        let effort = if picks <= LAST_PICKS { self.branches / 2 } else { self.branches };
        if picks >= NARROWED_PICKS && effort > NARROWED_BRANCHES {
            self.narrow(effort)
        } else {
            self.branches
        }
    }

    /// Branches on the sets of the rarest element instead, if they are fewer than `limit`.
    #[inline(always)]
    fn narrow(&mut self, limit: usize) -> usize {
        let count = self.sets.len();
        let words = self.words();
        let mut holders = vec![0u32; 64 * words];
        for (word, holders) in holders.chunks_exact_mut(64).enumerate() {
            // Each byte of a sum counts one bit, so 255 sets can be added at a time.
            for masks in self.masks[word * self.stride..][..count].chunks(255) {
                for shift in 0..8 {
                    let sum: u64 =
                        masks.iter().map(|mask| mask >> shift & 0x0101_0101_0101_0101).sum();
                    (0..8).for_each(|byte| {
                        holders[8 * byte + shift] += u32::from((sum >> (8 * byte)) as u8)
                    });
                }
            }
        }
        let rarest =
            (0..self.uncovered).min_by_key(|&element| holders[element]).expect("one is uncovered");
        if (holders[rarest] as usize) < limit {
            let row = &self.masks[rarest / 64 * self.stride..][..count];
            let holds = |&index: &usize| row[index] >> (rarest % 64) & 1 == 1;
            let order: Vec<usize> =
                (0..count).filter(holds).chain((0..count).filter(|index| !holds(index))).collect();
            fn permute<T: Copy>(items: &mut [T], order: &[usize]) {
                let moved: Vec<T> = order.iter().map(|&index| items[index]).collect();
                items[..order.len()].copy_from_slice(&moved);
            }
            self.masks.chunks_exact_mut(self.stride).for_each(|row| permute(row, &order));
            permute(&mut self.sets, &order);
            permute(&mut self.gains, &order);
            self.branches = holders[rarest] as usize;
            self.is_sorted = false;
        }
        3 * count * words
    }
}

impl BitsetSearch {
    /// A search for a cover of `size` sets, at least 1. It has no branches to do yet.
    pub fn new(instance: &Instance, size: usize) -> Self {
        let mut dense = Self {
            levels: Vec::new(),
            depth: 0,
            size,
            root_branches: 0,
            counts: vec![0; instance.set_count() + 2 * LANES],
            order: vec![0; instance.set_count()],
            kept: vec![0; instance.set_count() + 2 * LANES],
            histogram: vec![0; instance.largest_set() + 1],
            work: 0,
            stretch: STRETCH,
        };
        dense.begin(instance);
        dense
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// There is no cover of this size if none of so many branches holds one.
    pub fn root_branches(&self) -> usize {
        self.root_branches
    }

    /// Sets the branches of the root to be done next. It must be idle.
    pub fn take_on(&mut self, branches: Range<usize>) {
        (self.levels[0].next, self.levels[0].branches) = (branches.start, branches.end);
    }

    pub fn is_idle(&self) -> bool {
        self.depth == 0 && self.levels[0].next == self.levels[0].branches
    }

    fn begin(&mut self, instance: &Instance) {
        self.levels.resize_with(self.size + 1, Level::default);
        let root = &mut self.levels[0];
        root.reshape(instance.set_count(), instance.element_count());
        root.sets.extend(instance.sets());
        root.sets.sort_by_key(|&set| !instance.elements_of(set).len());
        // Neighbours are scattered, so that the first word is a fair sample of the elements.
        let mut scattered: Vec<Element> = instance.elements().collect();
        scattered.sort_by_key(|element| element.0.reverse_bits());
        let mut places = vec![0; scattered.len()];
        scattered.iter().enumerate().for_each(|(place, &element)| places[element] = place);
        for (index, &set) in root.sets.iter().enumerate() {
            root.gains.push(instance.elements_of(set).len() as u32);
            for &element in instance.elements_of(set) {
                let place = places[element];
                root.masks[place / 64 * root.stride + index] |= 1 << (place % 64);
            }
        }
        self.work += (2 * instance.entries() + root.plan(self.size)) as u64;
        self.root_branches = std::mem::take(&mut root.branches);
    }

    /// Goes on for about `work`, or until it is idle. Returns a cover if it finds one.
    pub fn advance(&mut self, work: u64, meter: &mut Meter) -> Option<Vec<Set>> {
        let end = meter.work().saturating_add(work);
        while meter.spend(std::mem::take(&mut self.work)) && meter.work() < end && !self.is_idle() {
            if let Some(cover) = bits::fastest(self) {
                return Some(cover);
            }
        }
        None
    }

    /// Searches until a poll is due.
    #[inline(always)]
    fn search<B: BitOps>(&mut self) -> Option<Vec<Set>> {
        while self.work < self.stretch {
            let level = &mut self.levels[self.depth];
            if level.next == level.branches {
                self.depth = self.depth.checked_sub(1)?;
                continue;
            }
            let pick = level.next;
            let count = level.sets.len();
            let left = self.size - self.depth - 1;
            level.next += 1;
            let uncovered = level.uncovered - level.gains[pick] as usize;
            if uncovered == 0 {
                return Some(
                    self.levels[..=self.depth]
                        .iter()
                        .map(|level| level.sets[level.next - 1])
                        .collect(),
                );
            }
            // Some set has to gain this much. Gains only fall, so most need no counting for that.
            let share = (uncovered as u32).div_ceil(left.max(1) as u32);
            let mut cut = pick + 1;
            while cut < count && (level.gains[cut] >= share || !level.is_sorted) {
                cut += LANES;
            }
            let most = level.count::<B>(pick, pick + 1..cut, &mut self.counts);
            self.work += (20 + (cut - pick) * level.words() / 6) as u64;
            let may_succeed = left > 0
                && most >= u64::from(share)
                && (left != 2 || self.may_end_with_two::<B>(pick, cut, most as usize));
            if may_succeed {
                self.descend::<B>(pick, cut, most as usize, left);
            }
        }
        None
    }

    /// Whether two more sets cover what `pick` leaves of the first word. That rules out nearly all of the last
    /// levels, in a fraction of the time that building one takes.
    #[inline(always)]
    fn may_end_with_two<B: BitOps>(&mut self, pick: usize, cut: usize, most: usize) -> bool {
        let level = &self.levels[self.depth];
        let uncovered = level.uncovered - level.gains[pick] as usize;
        let end = level.end_of_gains(cut, uncovered.saturating_sub(most));
        let counted = pick + 1..cut.min(level.sets.len());
        let larger = B::select(&self.counts, counted, uncovered.div_ceil(2) as u64, &mut self.kept);
        let row = &level.masks[..level.stride];
        let (seconds, _) = row[pick + 1..end].as_chunks::<LANES>();
        let open = !row[pick] & level.used_bits(0);
        self.work += (20 + larger * (4 + seconds.len()) / 3) as u64;
        self.kept[..larger].iter().any(|&first| B::has_holder(seconds, open & !row[first as usize]))
    }

    /// Builds the level after `pick`, unless the largest gains fall short. The sets before `cut` are
    /// counted, and `most` is the largest gain.
    #[inline(always)]
    fn descend<B: BitOps>(&mut self, pick: usize, cut: usize, most: usize, picks: usize) {
        let [level, child] = self.levels[self.depth..].first_chunk_mut().expect("a pick is left");
        let uncovered = level.uncovered - level.gains[pick] as usize;
        let least = uncovered.saturating_sub((picks - 1) * most).max(1);
        let end = level.end_of_gains(cut, least);
        level.count::<B>(pick, cut..end, &mut self.counts);
        let end = end.min(level.sets.len());
        let kept = B::select(&self.counts, pick + 1..end, least as u64, &mut self.kept);
        let kept = &self.kept[..kept];
        let histogram = &mut self.histogram[..=most];
        self.work += (40 + (end - pick) * (2 + level.words()) / 8 + 2 * kept.len()) as u64;

        // A counting sort. On the way, the largest gains show how small a set can be of use.
        histogram.fill(0);
        kept.iter().for_each(|&index| histogram[self.counts[index as usize] as usize] += 1);
        let mut placed = 0;
        let mut largest = 0;
        let mut gain = most;
        while gain >= least && (placed + 1 < picks || largest + gain >= uncovered) {
            let here = std::mem::replace(&mut histogram[gain], placed as u32) as usize;
            largest += gain * here.min((picks - 1).saturating_sub(placed));
            placed += here;
            gain -= 1;
        }
        if placed < picks && largest < uncovered {
            return;
        }
        for &index in kept {
            let own = self.counts[index as usize] as usize;
            if own > gain {
                self.order[histogram[own] as usize] = index;
                histogram[own] += 1;
            }
        }
        let order = &self.order[..placed];
        child.reshape(placed, uncovered);
        child.sets.extend(order.iter().map(|&index| level.sets[index as usize]));
        child.gains.extend(order.iter().map(|&index| self.counts[index as usize] as u32));
        let mut filled = 0;
        for (word, row) in level.masks.chunks_exact(level.stride).take(level.words()).enumerate() {
            let open = !row[pick] & level.used_bits(word);
            if open != 0 {
                let (low, high) =
                    child.masks[filled / 64 * child.stride..].split_at_mut(child.stride);
                let extract = B::extractor(open);
                for ((&index, low), high) in order.iter().zip(low).zip(high) {
                    let packed = extract(row[index as usize]);
                    *low |= packed << (filled % 64);
                    *high = packed >> 1 >> (63 - filled % 64);
                }
            }
            filled += open.count_ones() as usize;
        }
        self.work += (40 + placed * (2 + level.words()) + child.plan(picks)) as u64;
        self.depth += 1;
    }

    fn search_portably(&mut self) -> Option<Vec<Set>> {
        self.search::<PortableBits>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;
    use crate::cover::selection_of;
    use crate::testing::{for_random_instances, optimum, unlimited};

    #[test]
    fn bitset_search_alone_finds_the_optimum_however_often_it_is_stopped() {
        for_random_instances(3000, |instance, rng| {
            let optimum = optimum(instance);
            for size in 1..=optimum {
                let mut dense = BitsetSearch { stretch: 200, ..BitsetSearch::new(instance, size) };
                let mut found = None;
                let mut branches: Vec<_> = (0..dense.root_branches()).collect();
                rng.shuffle(&mut branches);
                while found.is_none()
                    && let Some(branch) = branches.pop()
                {
                    dense.take_on(branch..branch + 1);
                    while found.is_none() && !dense.is_idle() {
                        found = dense.advance(1 + rng.below(1000) as u64, &mut unlimited());
                    }
                }
                assert_eq!(found.as_ref().map(Vec::len), (size == optimum).then_some(size));
                assert!(found.is_none_or(|cover| {
                    instance.is_covered_by(&selection_of(&cover, instance.set_count()))
                }));
            }
        });
    }

    /// These are large enough for several words, and for branching on an element with few picks left.
    #[test]
    fn it_finds_a_planted_cover_among_many_sets() {
        for seed in 0..200 {
            let rng = &mut Rng::new(seed);
            let size = 3 + rng.below(3);
            let mut rows: Vec<Vec<u32>> = Vec::new();
            for _ in 0..60 + rng.below(140) {
                let others = if rng.below(10) == 0 { 5 } else { 250 / size };
                let mut row: Vec<u32> =
                    (0..others).map(|_| (size + rng.below(150)) as u32).collect();
                row.push(rng.below(size) as u32);
                row.sort_unstable();
                row.dedup();
                rows.push(row);
            }
            let instance = crate::testing::hypergraph(size + 150, &rows);
            let mut dense = BitsetSearch::new(&instance, size);
            dense.take_on(0..dense.root_branches());
            let cover = dense.advance(u64::MAX, &mut unlimited()).unwrap();
            assert!(instance.is_covered_by(&selection_of(&cover, instance.set_count())));
        }
    }

    #[test]
    fn the_portable_extractor_packs_the_marked_bits() {
        let mut rng = Rng::new(1);
        let mut masks = vec![0, 1, 1 << 63, u64::MAX];
        for _ in 0..500 {
            let [one, other] = [rng.bits(), rng.bits()];
            masks.extend([one, one & other, one | other, one << (other % 64)]);
        }
        for mask in masks {
            let word = rng.bits();
            let marked = (0..64).filter(|bit| mask >> bit & 1 == 1);
            let packed = marked.rev().fold(0, |packed, bit| packed << 1 | word >> bit & 1);
            assert_eq!(PortableBits::extractor(mask)(word), packed, "{word:x} under {mask:x}");
        }
    }

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn every_path_takes_the_same_steps_as_the_portable_one() {
        for seed in 0..20 {
            let rng = &mut Rng::new(seed);
            let instance = crate::testing::random_graph(70 + rng.below(150), 2500, rng);
            let steps = |search: fn(&mut BitsetSearch) -> Option<Vec<Set>>| {
                let mut dense = BitsetSearch::new(&instance, 4 + seed as usize % 6);
                dense.stretch = 200;
                dense.take_on(0..dense.root_branches());
                let mut step =
                    || (search(&mut dense), std::mem::take(&mut dense.work), dense.depth);
                (0..300).map(|_| step()).collect::<Vec<_>>()
            };
            assert!(
                bits::x86::available()
                    .all(|search| steps(search) == steps(BitsetSearch::search_portably))
            );
        }
    }
}
