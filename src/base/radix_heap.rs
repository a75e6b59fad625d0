//! A priority queue for keys that never fall below the last one taken, as in Dijkstra's algorithm. An item lies in the bucket
//! of the highest bit in which its key differs from that one, so it moves only a few times, and always along a list.

#[derive(Clone)]
pub(crate) struct RadixHeap<T> {
    last: u64,
    /// The items with that key, the next at the end.
    level: Vec<T>,
    buckets: Vec<Vec<(u64, T)>>,
    /// A bit for each bucket that holds something.
    filled: u64,
}

impl<T> Default for RadixHeap<T> {
    fn default() -> Self {
        Self {
            last: 0,
            level: Vec::new(),
            buckets: (0..u64::BITS).map(|_| Vec::new()).collect(),
            filled: 0,
        }
    }
}

impl<T: Copy + Ord> RadixHeap<T> {
    #[inline]
    pub fn push(&mut self, key: u64, item: T) {
        match (key ^ self.last).checked_ilog2() {
            Some(bit) => {
                self.buckets[bit as usize].push((key, item));
                self.filled |= 1 << bit;
            }
            None => self.level.push(item),
        }
    }

    /// Among equal keys the least item goes first, but any that is pushed with the last key goes before those. Once it is
    /// empty, it takes any key again.
    #[inline]
    pub fn pop(&mut self) -> Option<(u64, T)> {
        if self.level.is_empty() {
            self.refill();
        }
        Some((self.last, self.level.pop()?))
    }

    fn refill(&mut self) {
        if self.filled == 0 {
            self.last = 0;
            return;
        }
        let bit = self.filled.trailing_zeros() as usize;
        self.filled &= self.filled - 1;
        let mut bucket = std::mem::take(&mut self.buckets[bit]);
        self.last = bucket.iter().map(|&(key, _)| key).fold(u64::MAX, u64::min);
        for (key, item) in bucket.drain(..) {
            self.push(key, item);
        }
        self.buckets[bit] = bucket;
        if self.level.len() > 1 {
            self.level.sort_unstable_by(|one, other| other.cmp(one));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;
    use std::collections::BinaryHeap;

    use super::*;
    use crate::base::rng::Rng;

    #[test]
    fn it_gives_what_a_binary_heap_gives() {
        let rng = &mut Rng::new(0);
        let mut heap = RadixHeap::default();
        let mut oracle = BinaryHeap::new();
        let mut last = 0;
        for _ in 0..20_000 {
            for _ in 0..rng.below(3) {
                let key = last + 1 + (rng.bits() >> (20 + rng.below(44)));
                let item = rng.below(5);
                heap.push(key, item);
                oracle.push(Reverse((key, item)));
            }
            let next = heap.pop();
            assert_eq!(next, oracle.pop().map(|own| own.0));
            last = next.map_or(0, |(key, _)| key);
        }
    }
}
