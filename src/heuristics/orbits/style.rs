//! The styles in which quotients are sought. No one style is best on all codes and designs, so they take turns.

#[derive(Clone, Copy)]
pub(super) struct FoldStyle {
    /// The orbits of a subgroup are to leave a cover at least so many members.
    pub members_left: f64,
    /// How much a generator's fixed points count against it. They make waste, but some of the best covers need them.
    pub strictness: i32,
    /// The work of a quotient's first search, beside its set-up: quotients tried against how well each is judged.
    pub first_search: u64,
    /// The work of each higher rung, against 1 for folding and first searches.
    pub rung_share: f64,
    /// The best quotients draw all work to their like. So its first turn ends after this much work without a better one.
    pub patience: u64,
}

/// Many small quotients, each searched briefly. It succeeds early or not at all, so its turns are short and frequent.
const SMALL: FoldStyle = FoldStyle {
    members_left: 7.0,
    strictness: 12,
    first_search: 200_000,
    rung_share: 0.12,
    patience: 2_000_000_000,
};
const MEDIUM: FoldStyle = FoldStyle {
    members_left: 14.0,
    strictness: 3,
    first_search: 1_200_000,
    rung_share: 0.25,
    patience: 3_500_000_000,
};
const LARGE: FoldStyle = FoldStyle { members_left: 28.0, first_search: 2_400_000, ..MEDIUM };

/// In the order of their turns.
pub(super) const STYLES: [FoldStyle; 4] = [SMALL, MEDIUM, SMALL, LARGE];
