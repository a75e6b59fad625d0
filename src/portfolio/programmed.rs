//! The incumbents whose goals are 0/1 programs, as the search among priced sets sees them.

use super::best::Best;
use crate::cover::partial::{Front, Limit};
use crate::cover::program::BinaryProgram;
use crate::cover::{Incumbent, Set, repair, selection_of};
use crate::heuristics::engine::TimeSlice;

pub(super) trait Programmed: Best {
    fn program(slice: &TimeSlice<Self>) -> BinaryProgram;

    /// That of its program, which under a share falls with each gain.
    fn budget(&self) -> Option<usize> {
        None
    }

    /// Its best selection that is valid in the program.
    fn selection(slice: &mut TimeSlice<Self>) -> Vec<bool>;

    /// Takes in what is of use in any distinct sets.
    fn offer(slice: &mut TimeSlice<Self>, sets: &[Set]);
}

impl Programmed for Incumbent {
    fn program(slice: &TimeSlice) -> BinaryProgram {
        BinaryProgram::of_cover(slice.instance)
    }

    fn selection(slice: &mut TimeSlice) -> Vec<bool> {
        slice.best.selection().to_vec()
    }

    fn offer(slice: &mut TimeSlice, sets: &[Set]) {
        let selection = selection_of(sets, slice.instance.set_count());
        let cover = repair(slice.instance, &selection, slice.meter);
        slice.splice(&cover);
    }
}

/// For a front of one row.
impl Programmed for Front {
    fn program(slice: &TimeSlice<Self>) -> BinaryProgram {
        let front = &slice.best;
        BinaryProgram::of_budget(
            slice.instance,
            &front.partial.weights,
            front.rows()[0].most_cost(),
        )
    }

    fn budget(&self) -> Option<usize> {
        Some(self.rows()[0].most_cost())
    }

    fn selection(slice: &mut TimeSlice<Self>) -> Vec<bool> {
        let row = &slice.best.rows()[0];
        let limit = Limit::Cost(row.most_cost());
        let point = slice.best.partial.fitted(&row.best.sets, limit, slice.meter);
        selection_of(&point.sets, slice.instance.set_count())
    }

    fn offer(slice: &mut TimeSlice<Self>, sets: &[Set]) {
        let point = slice.best.partial.point(sets, slice.meter);
        slice.best.offer_mixed(0, &point, slice.meter);
        slice.best.offer_fitted(0, sets, slice.meter);
    }
}
