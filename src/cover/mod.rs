//! Set cover, the form that every stage after reading works on.
//!
//! Vertex v is the *set* N\[v\] and also an *element* to be covered. A *selection* is a `bool`
//! for each set; a *cover* is a selection that gives each element as many sets as its *demand*. Each set
//! has a *cost*. Both are whole numbers, and 1 unless the instance says otherwise. In an *independent* cover, some pairs of sets are in *conflict*:
//! they are *rivals*, and no cover has both.
//!
//! May use: `base`.

mod conflicts;
pub(crate) mod connected;
pub(crate) mod counts;
mod coverage;
mod csr;
mod demands;
mod exchange;
mod greedy;
mod ids;
mod incumbent;
mod instance;
pub(crate) mod partial;
pub(crate) mod program;
mod region;
mod renumber;
mod repair;
mod sparse_set;

pub(crate) use conflicts::{Complemented, has_clique_rows};
pub(crate) use coverage::CoverState;
pub(crate) use csr::{Csr, TypedCsr};
pub(crate) use demands::{has_few_plain_rows, plain_rows};
pub(crate) use ids::{Element, Id, Set, retyped};
pub(crate) use incumbent::Incumbent;
pub(crate) use instance::Instance;
pub(crate) use region::BallGrower;
pub(crate) use renumber::Renumbered;
pub(crate) use repair::{completed, prune, pruned, repair, without_waste};
pub(crate) use sparse_set::SparseSet;

/// Stands where there is no number or position.
pub(crate) const NONE: u32 = u32::MAX;

/// The sets of a selection, in ascending order.
pub(crate) fn members(selection: &[bool]) -> impl Iterator<Item = Set> {
    flagged(selection)
}

/// The same for flags of anything.
pub(crate) fn flagged<I: Id>(flags: &[bool]) -> impl Iterator<Item = I> {
    I::number(flags).filter_map(|(id, &flag)| flag.then_some(id))
}

/// The number of sets of a selection.
pub(crate) fn size(selection: &[bool]) -> usize {
    selection.iter().filter(|&&chosen| chosen).count()
}

pub(crate) fn selection_of<I: Id>(sets: &[I], set_count: usize) -> Vec<bool> {
    let mut selection = vec![false; set_count];
    for &set in sets {
        selection[set.index()] = true;
    }
    selection
}

/// The sets in which two selections differ.
pub(crate) fn difference(one: &[bool], other: &[bool]) -> Vec<Set> {
    const BLOCK: usize = 32;
    let mut differing = Vec::new();
    let blocks = one.chunks(BLOCK).zip(other.chunks(BLOCK));
    for (block, (ours, theirs)) in blocks.enumerate().filter(|(_, (a, b))| a != b) {
        let offsets = (0..ours.len()).filter(|&offset| ours[offset] != theirs[offset]);
        differing.extend(offsets.map(|offset| Set::at(block * BLOCK + offset)));
    }
    differing
}
