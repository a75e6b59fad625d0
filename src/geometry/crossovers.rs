//! The sizes at which one method for balls gives way to another. Tests pass smaller ones in, so that tiny problems reach all.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossovers {
    /// Up to so many pairs are stored at once, which takes a moment.
    pub few_pairs: usize,
    /// Where there is geometry, no pairs are stored from this many on, which would take about 500 MB.
    pub many_pairs: usize,
    /// Smaller components of a network are searched together.
    pub least_part: usize,
    /// From so many vertices on, the first sites of the least radius are scattered.
    pub large_network: usize,
    /// A sample of the places of a network keeps their balls, up to so many entries.
    pub kept_entries: usize,
    /// Up to this size of a ball, a probe of the least radius is better off with its pairs stored.
    pub stored_ball: usize,
    /// The places of a region are thinned beyond the first size of a ball, and its sites beyond the second.
    pub small_ball: usize,
    pub crowded_ball: usize,
    /// The members of a region in the first pass of the slides.
    pub first_moving: f64,
    /// The pairs that a method for the least mean distance keeps: finding them again against memory.
    pub kept_trips: usize,
}

impl Crossovers {
    pub const TUNED: Self = Self {
        few_pairs: 4_000_000,
        many_pairs: 12_000_000,
        least_part: 4096,
        large_network: 300_000,
        kept_entries: 20_000_000,
        stored_ball: 150,
        small_ball: 80,
        crowded_ball: 300,
        first_moving: 24.0,
        kept_trips: 10_000_000,
    };
}
