//! Masked sums of weights, and the highest of them, in AVX2 or plain Rust. Both give the same
//! results. The x86 type is private to this file, and used only after a check of the processor,
//! which is what makes its intrinsics sound.

use crate::base::memory::prefetch;
use crate::cover::Set;

pub(crate) const LANES: usize = 64;

/// A sum for each bit of a word.
type WordSums = [i16; LANES];
/// Where a row starts in a page, and its weight.
type WeightedRow = (usize, i16);
type Rate = fn(&mut Sums, &[u64], &[Set], Set);

/// The bit of a word that stands for a lane. Copies of a word that fill a vector then have it in that lane.
pub(crate) fn bit(lane: usize) -> u64 {
    1 << (16 * (lane % 4) + lane / 4)
}

trait SumLanes {
    /// Adds each weight to the lanes that its word marks.
    #[inline(always)]
    fn sum(words: impl Iterator<Item = (u64, i16)>) -> WordSums {
        let mut block = [0; LANES];
        for (mut word, weight) in words {
            while word != 0 {
                let bit = word.trailing_zeros() as usize;
                block[bit % 16 * 4 + bit / 16] += weight;
                word &= word - 1;
            }
        }
        block
    }

    /// Has bit `lane` for each lane that holds `value`.
    #[inline(always)]
    fn find(block: &WordSums, value: i16) -> u64 {
        if !block.contains(&value) {
            return 0;
        }
        (0..LANES).fold(0, |found, lane| found | u64::from(block[lane] == value) << lane)
    }
}

struct PortableSums;

impl SumLanes for PortableSums {}

pub(crate) struct Sums {
    rate: Rate,
    rows: Vec<WeightedRow>,
    blocks: Vec<WordSums>,
    highest: Vec<Set>,
}

fn fastest() -> Rate {
    #[cfg(target_arch = "x86_64")]
    if let Some(rate) = x86::available() {
        return rate;
    }
    Sums::rate::<PortableSums>
}

impl Sums {
    pub fn new() -> Self {
        Self { rate: fastest(), rows: Vec::new(), blocks: Vec::new(), highest: Vec::new() }
    }

    #[cfg(test)]
    pub fn portable() -> Self {
        Self { rate: Self::rate::<PortableSums>, ..Self::new() }
    }

    /// The `sets` with the highest positive sum, leaving out `banned`. Each row is a start in `page`,
    /// where it has a bit for each set, and a weight. The weights must add up to at most `i16::MAX`.
    #[inline(always)]
    pub fn highest(
        &mut self,
        page: &[u64],
        rows: impl Iterator<Item = WeightedRow>,
        sets: &[Set],
        banned: Set,
    ) -> &[Set] {
        self.rows.clear();
        self.rows.extend(rows);
        (self.rate)(self, page, sets, banned);
        &self.highest
    }

    #[inline(always)]
    fn rate<L: SumLanes>(&mut self, page: &[u64], sets: &[Set], banned: Set) {
        let Self { rows, blocks, highest, .. } = self;
        blocks.resize(sets.len().div_ceil(LANES), [0; LANES]);
        for &(start, _) in &*rows {
            prefetch(page, start);
            prefetch(page, start + blocks.len() - 1);
        }
        for (word, block) in blocks.iter_mut().enumerate() {
            *block = L::sum(rows.iter().map(|&(start, weight)| (page[start + word], weight)));
        }
        highest.clear();
        while highest.is_empty() {
            let most = blocks.as_flattened().iter().fold(0, |most, &sum| most.max(sum));
            if most == 0 {
                return;
            }
            for (word, block) in blocks.iter_mut().enumerate() {
                let mut found = L::find(block, most);
                while found != 0 {
                    let lane = found.trailing_zeros() as usize;
                    match sets[word * LANES + lane] {
                        set if set == banned => block[lane] = 0,
                        set => highest.push(set),
                    }
                    found &= found - 1;
                }
            }
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{LANES, Rate, Set, SumLanes, Sums, WordSums};

    /// Each lane's bit within its quarter of the word.
    const BITS: WordSums = {
        let (mut bits, mut lane) = ([0; LANES], 0);
        while lane < LANES {
            bits[lane] = 1 << (lane / 4);
            lane += 1;
        }
        bits
    };

    pub fn available() -> Option<Rate> {
        #[target_feature(enable = "avx2")]
        fn rate(sums: &mut Sums, page: &[u64], sets: &[Set], banned: Set) {
            sums.rate::<Avx2>(page, sets, banned);
        }
        // SAFETY: it is handed out only if its feature was just detected.
        let rate: Rate = |sums, page, sets, banned| unsafe { rate(sums, page, sets, banned) };
        is_x86_feature_detected!("avx2").then_some(rate)
    }

    struct Avx2;

    #[inline(always)]
    fn load(block: WordSums) -> [__m256i; 4] {
        unsafe { transmute(block) }
    }

    impl SumLanes for Avx2 {
        #[inline(always)]
        fn sum(words: impl Iterator<Item = (u64, i16)>) -> WordSums {
            let (mut parts, bits) = (load([0; LANES]), load(BITS));
            unsafe {
                for (word, weight) in words {
                    let word = _mm256_set1_epi64x(word as i64);
                    let weight = _mm256_set1_epi16(weight);
                    for (index, part) in parts.iter_mut().enumerate() {
                        let term = _mm256_sign_epi16(weight, _mm256_and_si256(word, bits[index]));
                        *part = _mm256_add_epi16(*part, term);
                    }
                }
                // The lanes of a quarter's highest bit have taken its sign.
                parts[3] = _mm256_abs_epi16(parts[3]);
                transmute(parts)
            }
        }

        #[inline(always)]
        fn find(block: &WordSums, value: i16) -> u64 {
            let parts = load(*block);
            let mut found = 0;
            for half in [1, 0] {
                unsafe {
                    let value = _mm256_set1_epi16(value);
                    let low = _mm256_cmpeq_epi16(parts[2 * half], value);
                    let high = _mm256_cmpeq_epi16(parts[2 * half + 1], value);
                    let bytes =
                        _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(low, high));
                    found = found << 32 | u64::from(_mm256_movemask_epi8(bytes) as u32);
                }
            }
            found
        }
    }
}
