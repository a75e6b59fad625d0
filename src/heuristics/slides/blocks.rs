//! A value for each set, in blocks of eight. Sets that are near each other have near numbers, so the sets
//! of an element fill few blocks, and each block is one vector instruction.

use crate::cover::{Element, Id, Set};

/// Block numbers have 24 bits.
pub(crate) const MOST_SETS: usize = LANES << 24;

pub(super) const LANES: usize = 8;

/// A value for each of so many sets in a row.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Block(pub [i32; LANES]);

/// For each byte, all ones in the lanes of its bits.
pub(super) static MASKS: [Block; 256] = {
    let (mut masks, mut bit) = ([Block([0; LANES]); 256], 0);
    while bit < 256 * LANES {
        masks[bit / LANES].0[bit % LANES] = -(((bit / LANES) >> (bit % LANES) & 1) as i32);
        bit += 1;
    }
    masks
};

/// The sets of each element, as the number of a block above a byte of its lanes.
pub(super) struct BlockRows {
    starts: Vec<usize>,
    entries: Vec<u32>,
}

impl BlockRows {
    pub fn new() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }

    /// Adds an element with these ascending sets.
    pub fn push(&mut self, sets: &[Set]) {
        let block = |set: &Set| set.0 / LANES as u32;
        let entry = |sets: &[Set]| {
            sets.iter().fold(block(&sets[0]) << 8, |bits, set| bits | 1 << (set.index() % LANES))
        };
        self.entries.extend(sets.chunk_by(|one, other| block(one) == block(other)).map(entry));
        self.starts.push(self.entries.len());
    }

    #[inline(always)]
    pub fn of(&self, element: Element) -> &[u32] {
        &self.entries[self.starts[element]..self.starts[element.index() + 1]]
    }
}

#[inline(always)]
pub(super) fn add(values: &mut [Block], row: &[u32], amount: i32) {
    for &entry in row {
        let block = &mut values[entry as usize >> 8];
        let mask = MASKS[entry as usize & 255];
        *block = Block(std::array::from_fn(|lane| block.0[lane] + (amount & mask.0[lane])));
    }
}

/// Runs `code`, which must be inlined whole, with AVX2 where the processor has it. The results are the same.
#[inline(always)]
pub(super) fn at_full_width<T>(code: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide<T>(code: impl FnOnce() -> T) -> T {
            code()
        }
        // SAFETY: the processor has the feature.
        return unsafe { wide(code) };
    }
    code()
}
