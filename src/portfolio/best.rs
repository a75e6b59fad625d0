//! The kinds of incumbent, as the driver sees them.

use std::sync::Arc;

use crate::base::meter::Meter;
use crate::cover::connected::ConnectedSet;
use crate::cover::partial::{Front, FrontPoint};
use crate::cover::{Incumbent, Instance, Set};
use crate::geometry::{Centres, Medians, WideCover, WidePartial};

/// The best answer so far for one component. Another thread works on a *mirror* of it.
pub(crate) trait Best: Clone + Send + 'static {
    /// Its state when a task leaves.
    type Snapshot: Send;

    /// Whether it may become better at the same value. If not, the end of a run is spared a check of it.
    const HAS_TIES: bool = true;

    /// What the search makes small. It never rises.
    fn value(&self) -> usize;

    /// The lower bound on that, if it keeps one itself.
    fn bound(&self) -> usize {
        0
    }

    fn snapshot(&self) -> Self::Snapshot;

    /// Brings a mirror up to date.
    fn catch_up(&mut self, instance: &Instance, snapshot: &Self::Snapshot, meter: &mut Meter);

    /// Takes in what a mirror has gained since it was at `snapshot`.
    fn merge(
        &mut self,
        instance: &Instance,
        mirror: &Self,
        snapshot: &Self::Snapshot,
        meter: &mut Meter,
    );
}

impl Best for Incumbent {
    type Snapshot = Vec<bool>;

    fn value(&self) -> usize {
        self.cost()
    }

    fn snapshot(&self) -> Vec<bool> {
        self.selection().to_vec()
    }

    fn catch_up(&mut self, instance: &Instance, snapshot: &Vec<bool>, meter: &mut Meter) {
        meter.spend(self.mirror(instance, snapshot));
    }

    /// Splices what the task has changed, which leaves the changes of other threads alone. If that is not enough to
    /// match the task's cover, all of that is spliced.
    fn merge(
        &mut self,
        instance: &Instance,
        mirror: &Self,
        snapshot: &Vec<bool>,
        meter: &mut Meter,
    ) {
        let mut changed = mirror.difference(snapshot);
        changed.retain(|&set| self.selection()[set] == snapshot[set]);
        meter.spend(self.splice_difference(instance, &changed));
        if mirror.cost() < self.cost() {
            meter.spend(self.splice(instance, mirror.selection()));
        }
    }
}

impl Best for Front {
    type Snapshot = Self;

    fn value(&self) -> usize {
        self.value()
    }

    fn bound(&self) -> usize {
        self.bound()
    }

    fn snapshot(&self) -> Self {
        self.clone()
    }

    fn catch_up(&mut self, _: &Instance, snapshot: &Self, _: &mut Meter) {
        self.clone_from(snapshot);
    }

    fn merge(&mut self, _: &Instance, mirror: &Self, snapshot: &Self, meter: &mut Meter) {
        self.merge_changes(mirror, snapshot, meter);
    }
}

impl Best for ConnectedSet {
    type Snapshot = Self;

    fn value(&self) -> usize {
        self.cost()
    }

    fn snapshot(&self) -> Self {
        self.clone()
    }

    fn catch_up(&mut self, _: &Instance, snapshot: &Self, _: &mut Meter) {
        self.clone_from(snapshot);
    }

    fn merge(&mut self, _: &Instance, mirror: &Self, _: &Self, _: &mut Meter) {
        self.offer(mirror.selection(), mirror.cost());
    }
}

impl Best for WideCover {
    /// The members, and the favoured sites.
    type Snapshot = (Vec<Set>, Arc<[Set]>);

    fn value(&self) -> usize {
        self.cost()
    }

    fn snapshot(&self) -> Self::Snapshot {
        (self.sites().to_vec(), Arc::clone(&self.favoured))
    }

    fn catch_up(&mut self, _: &Instance, (sites, favoured): &Self::Snapshot, meter: &mut Meter) {
        self.favoured = Arc::clone(favoured);
        self.tally.go_to(sites);
        self.tally.query.charge(meter);
    }

    /// As for an [`Incumbent`].
    fn merge(
        &mut self,
        _: &Instance,
        mirror: &Self,
        (sites, favoured): &Self::Snapshot,
        meter: &mut Meter,
    ) {
        if !Arc::ptr_eq(&mirror.favoured, favoured) {
            self.favoured = Arc::clone(&mirror.favoured);
        }
        let mut changed = mirror.tally.difference(sites);
        changed.retain(|&site| self.tally.chosen[site] != mirror.tally.chosen[site]);
        self.splice_difference(&changed, meter);
        if mirror.cost() < self.cost() {
            self.splice(mirror.sites(), meter);
        }
    }
}

impl Best for WidePartial {
    type Snapshot = FrontPoint;

    fn value(&self) -> usize {
        self.objective()
    }

    fn snapshot(&self) -> FrontPoint {
        self.best.clone()
    }

    fn catch_up(&mut self, _: &Instance, snapshot: &FrontPoint, _: &mut Meter) {
        self.best = snapshot.clone();
    }

    fn merge(&mut self, _: &Instance, mirror: &Self, _: &FrontPoint, _: &mut Meter) {
        self.offer(mirror.best.clone());
    }
}

impl Best for Centres {
    type Snapshot = Self;

    const HAS_TIES: bool = false;

    fn value(&self) -> usize {
        self.radius.0
    }

    fn bound(&self) -> usize {
        self.bound.0
    }

    fn snapshot(&self) -> Self {
        self.clone()
    }

    fn catch_up(&mut self, _: &Instance, snapshot: &Self, _: &mut Meter) {
        self.clone_from(snapshot);
    }

    fn merge(&mut self, _: &Instance, mirror: &Self, _: &Self, _: &mut Meter) {
        self.merge(mirror);
    }
}

impl Best for Medians {
    type Snapshot = Self;

    const HAS_TIES: bool = false;

    fn value(&self) -> usize {
        self.mean().0
    }

    fn snapshot(&self) -> Self {
        self.clone()
    }

    fn catch_up(&mut self, _: &Instance, snapshot: &Self, _: &mut Meter) {
        self.clone_from(snapshot);
    }

    fn merge(&mut self, _: &Instance, mirror: &Self, snapshot: &Self, meter: &mut Meter) {
        self.merge_changes(mirror, snapshot, meter);
    }
}
