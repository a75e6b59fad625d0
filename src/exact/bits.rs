//! Sets of up to `64 * W` vertices, and tables with a place for each such vertex. `W` is a power of
//! two, so an index is masked instead of checked.
//!
//! The loops are plain, since iterator adapters may not be inlined, and then lack the caller's
//! instructions.

use std::ops::{BitAnd, BitOr, Index, IndexMut, Sub};

#[derive(Clone, Copy)]
pub(crate) struct Bits<const W: usize>(pub [u64; W]);

impl<const W: usize> Bits<W> {
    pub const EMPTY: Self = Self([0; W]);

    #[inline(always)]
    pub fn of(vertex: usize) -> Self {
        let mut bits = Self::EMPTY;
        for word in 0..W {
            bits.0[word] = u64::from(word == vertex / 64) << (vertex % 64);
        }
        bits
    }

    #[inline(always)]
    pub fn has(&self, vertex: usize) -> bool {
        self.0[vertex / 64 % W] >> (vertex % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        let mut count = 0;
        for word in 0..W {
            count += self.0[word].count_ones() as usize;
        }
        count
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        let mut all = 0;
        for word in 0..W {
            all |= self.0[word];
        }
        all == 0
    }

    /// The least vertex. Of an empty set it is some number.
    #[inline(always)]
    pub fn first(self) -> usize {
        if W == 2 {
            self.as_pair().trailing_zeros() as usize
        } else {
            self.into_iter().next().unwrap_or(0)
        }
    }

    #[inline(always)]
    fn as_pair(self) -> u128 {
        u128::from(self.0[0]) | u128::from(self.0[1 % W]) << 64
    }

    #[inline(always)]
    fn zip(mut self, other: Self, join: impl Fn(u64, u64) -> u64) -> Self {
        for word in 0..W {
            self.0[word] = join(self.0[word], other.0[word]);
        }
        self
    }
}

/// The vertices of a set, in ascending order.
pub(crate) struct Vertices<const W: usize>(Bits<W>);

impl<const W: usize> Iterator for Vertices<W> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let words = &mut self.0.0;
        // Most nodes have two words, and a jump from one to the other is hard to predict.
        if W == 2 {
            let pair = Bits(*words).as_pair();
            let rest = pair & pair.wrapping_sub(1);
            (words[0], words[1 % W]) = (rest as u64, (rest >> 64) as u64);
            return (pair != 0).then(|| pair.trailing_zeros() as usize);
        }
        for (place, word) in words.iter_mut().enumerate() {
            if *word != 0 {
                let vertex = 64 * place + word.trailing_zeros() as usize;
                *word &= *word - 1;
                return Some(vertex);
            }
        }
        None
    }
}

impl<const W: usize> IntoIterator for Bits<W> {
    type Item = usize;
    type IntoIter = Vertices<W>;

    #[inline(always)]
    fn into_iter(self) -> Vertices<W> {
        Vertices(self)
    }
}

impl<const W: usize> BitAnd for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, |ours, theirs| ours & theirs)
    }
}

impl<const W: usize> BitOr for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, |ours, theirs| ours | theirs)
    }
}

impl<const W: usize> Sub for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |ours, theirs| ours & !theirs)
    }
}

#[derive(Clone, Copy)]
pub(super) struct PerVertex<T, const W: usize>([[T; 64]; W]);

impl<T: Copy, const W: usize> PerVertex<T, W> {
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Self([[value; 64]; W])
    }
}

impl<T, const W: usize> Index<usize> for PerVertex<T, W> {
    type Output = T;

    #[inline(always)]
    fn index(&self, vertex: usize) -> &T {
        &self.0.as_flattened()[vertex % (64 * W)]
    }
}

impl<T, const W: usize> IndexMut<usize> for PerVertex<T, W> {
    #[inline(always)]
    fn index_mut(&mut self, vertex: usize) -> &mut T {
        &mut self.0.as_flattened_mut()[vertex % (64 * W)]
    }
}
