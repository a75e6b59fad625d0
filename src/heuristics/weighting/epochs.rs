//! Stretches of a search that take its settings in turn, since no one setting suits all instances.

/// The work of the first epochs, for each entry and at least, and its growth from one to the next:
/// trying all settings soon against giving each the time to settle.
const FIRST_PER_ENTRY: u64 = 500;
const SHORTEST: u64 = 100_000_000;
const GROWTH_DIVISOR: u64 = 6;
/// No epoch is longer, which keeps step counts and weights within their bits.
const LONGEST: u64 = 8_000_000_000;

pub(crate) struct Epochs {
    number: usize,
    length: u64,
    left: u64,
}

impl Epochs {
    pub fn new(entries: usize) -> Self {
        let length = (FIRST_PER_ENTRY * entries as u64).clamp(SHORTEST, LONGEST);
        Self { number: 0, length, left: length }
    }

    /// Books a turn, and gives the next of `settings` if that ends the epoch. One that gains goes on.
    pub fn book<T: Copy>(&mut self, work: u64, has_gained: bool, settings: &[T]) -> Option<T> {
        self.left = if has_gained { self.length } else { self.left.saturating_sub(work) };
        (self.left == 0).then(|| {
            self.number += 1;
            self.length = LONGEST.min(self.length + self.length / GROWTH_DIVISOR);
            self.left = self.length;
            settings[self.number % settings.len()]
        })
    }
}
