//! Counting and packing bits, in AVX-512, with scalar x86 instructions, or in plain Rust. All give
//! the same results. The x86 types are private to this file, and used only after a check of the
//! processor, which is what makes their intrinsics sound.

use std::ops::Range;

use super::{BitsetSearch, LANES};
use crate::cover::Set;

pub(crate) trait BitOps {
    /// Adds to each sum the bits of its mask that are not `covered`.
    #[inline(always)]
    fn add_counts(sums: &mut [u64; LANES], masks: &[u64; LANES], covered: u64) {
        (0..LANES).for_each(|lane| sums[lane] += u64::from((masks[lane] & !covered).count_ones()));
    }

    #[inline(always)]
    fn raise(most: &mut [u64; LANES], values: &[u64; LANES]) {
        (0..LANES).for_each(|lane| most[lane] = most[lane].max(values[lane]));
    }

    /// Whether some mask has all these bits.
    #[inline(always)]
    fn has_holder(masks: &[[u64; LANES]], bits: u64) -> bool {
        masks.as_flattened().iter().fold(false, |found, mask| found | (bits & !mask == 0))
    }

    /// Lists in `kept` the places in `range` with a count of at least `least`, and says how many they
    /// are. Both slices have [`LANES`] places to spare.
    #[inline(always)]
    fn select(counts: &[u64], range: Range<usize>, least: u64, kept: &mut [u32]) -> usize {
        range.fold(0, |found, index| {
            kept[found] = index as u32;
            found + usize::from(counts[index] >= least)
        })
    }

    /// A function that packs together the bits of a word that `mask` marks.
    ///
    /// Each bit moves down by the number of gaps below it, one binary digit of that number at a time
    /// (Steele's method, in Warren's "Hacker's Delight"). Which bits move depends on the mask alone.
    #[inline(always)]
    fn extractor(mask: u64) -> impl Fn(u64) -> u64 {
        let moved =
            |word: u64, moving: u64, digit: usize| word & !moving | (word & moving) >> (1 << digit);
        let (mut moves, mut marked, mut gaps) = ([0; 6], mask, !mask << 1);
        for (digit, moving) in moves.iter_mut().enumerate() {
            let odd = (0..6).fold(gaps, |parity, step| parity ^ parity << (1 << step));
            *moving = marked & odd;
            marked = moved(marked, *moving, digit);
            gaps &= !odd;
        }
        move |word| (0..6).fold(word & mask, |word, digit| moved(word, moves[digit], digit))
    }
}

pub(crate) struct PortableBits;

impl BitOps for PortableBits {}

/// [`BitsetSearch::search`] with the best instructions that the processor has.
pub(crate) fn fastest(dense: &mut BitsetSearch) -> Option<Vec<Set>> {
    #[cfg(target_arch = "x86_64")]
    if let Some(search) = x86::available().next() {
        return search(dense);
    }
    dense.search_portably()
}

#[cfg(target_arch = "x86_64")]
pub(crate) mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{BitOps, BitsetSearch, LANES, PortableBits, Range, Set};

    type Search = fn(&mut BitsetSearch) -> Option<Vec<Set>>;

    /// The fastest first.
    pub fn available() -> impl Iterator<Item = Search> {
        #[target_feature(enable = "popcnt,bmi2,avx2")]
        fn scalar(dense: &mut BitsetSearch) -> Option<Vec<Set>> {
            dense.search::<Scalar>()
        }
        #[target_feature(enable = "popcnt,bmi2,avx2")]
        fn without_pext(dense: &mut BitsetSearch) -> Option<Vec<Set>> {
            dense.search::<PortableBits>()
        }
        #[target_feature(enable = "popcnt,bmi2,avx2,avx512f,avx512vl,avx512vpopcntdq")]
        fn wide(dense: &mut BitsetSearch) -> Option<Vec<Set>> {
            dense.search::<Wide>()
        }
        let has_scalar = is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("avx2");
        let has_wide = has_scalar
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vpopcntdq");
        // SAFETY: each is handed out only if its features were just detected.
        let mut searches: [Search; 3] = [
            |dense| unsafe { wide(dense) },
            |dense| unsafe { scalar(dense) },
            |dense| unsafe { without_pext(dense) },
        ];
        // AMD's processors before Zen 3 take hundreds of cycles for `pext`. Only AMD has SSE4a, and its
        // VAES came with Zen 3.
        if is_x86_feature_detected!("sse4a") && !is_x86_feature_detected!("vaes") {
            searches.swap(1, 2);
        }
        searches
            .into_iter()
            .zip([has_wide, has_scalar, has_scalar])
            .filter_map(|(search, is_there)| is_there.then_some(search))
    }

    struct Scalar;

    impl BitOps for Scalar {
        #[inline(always)]
        fn extractor(mask: u64) -> impl Fn(u64) -> u64 {
            move |word| unsafe { _pext_u64(word, mask) }
        }
    }

    struct Wide;

    #[inline(always)]
    fn load(values: &[u64; LANES]) -> __m512i {
        unsafe { transmute::<[u64; LANES], __m512i>(*values) }
    }

    #[inline(always)]
    fn store(values: __m512i) -> [u64; LANES] {
        unsafe { transmute::<__m512i, [u64; LANES]>(values) }
    }

    impl BitOps for Wide {
        #[inline(always)]
        fn add_counts(sums: &mut [u64; LANES], masks: &[u64; LANES], covered: u64) {
            unsafe {
                let open = _mm512_andnot_si512(_mm512_set1_epi64(covered as i64), load(masks));
                *sums = store(_mm512_add_epi64(load(sums), _mm512_popcnt_epi64(open)));
            }
        }

        #[inline(always)]
        fn raise(most: &mut [u64; LANES], values: &[u64; LANES]) {
            *most = store(unsafe { _mm512_max_epu64(load(most), load(values)) });
        }

        #[inline(always)]
        fn has_holder(masks: &[[u64; LANES]], bits: u64) -> bool {
            unsafe {
                let bits = _mm512_set1_epi64(bits as i64);
                let mut least = _mm512_set1_epi64(-1);
                for masks in masks {
                    least = _mm512_min_epu64(least, _mm512_andnot_si512(load(masks), bits));
                }
                _mm512_testn_epi64_mask(least, least) != 0
            }
        }

        #[inline(always)]
        fn select(counts: &[u64], range: Range<usize>, least: u64, kept: &mut [u32]) -> usize {
            let mut found = 0;
            for start in range.clone().step_by(LANES) {
                let counts =
                    load(counts[start..].first_chunk().expect("there are places to spare"));
                unsafe {
                    let inside = _bzhi_u32(0xff, (range.end - start).min(LANES) as u32) as u8;
                    let passed = _mm512_mask_cmpge_epu64_mask(
                        inside,
                        counts,
                        _mm512_set1_epi64(least as i64),
                    );
                    let places = _mm256_add_epi32(
                        _mm256_set1_epi32(start as i32),
                        _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                    );
                    let packed = transmute::<__m256i, [u32; LANES]>(_mm256_maskz_compress_epi32(
                        passed, places,
                    ));
                    kept[found..found + LANES].copy_from_slice(&packed);
                    found += passed.count_ones() as usize;
                }
            }
            found
        }

        #[inline(always)]
        fn extractor(mask: u64) -> impl Fn(u64) -> u64 {
            Scalar::extractor(mask)
        }
    }
}
