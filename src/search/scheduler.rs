//! Divides one component's work among the engines and the provers.
//!
//! An engine's share follows its *yield*: its recent gains over its recent work. The component's
//! shape gives each engine some imagined gains on top, which order the first tries, decide when
//! nothing has gained lately, and keep a floor under every share. Provers ask for their shares.
//! Each task has a clock that its work advances by the inverse of its share; the earliest goes next.

use super::regions::REGION_SETS;
use crate::budget::Budget;
use crate::cover::{Balls, Instance, Set};
use crate::rng::Rng;
use crate::run::Stage;

/// Imagined gains: of the engine that suits the shape, of a runner-up, and the floor.
const FAVOURITE: f64 = 4.0;
const SECOND: f64 = 0.3;
const FLOOR: f64 = 0.04;
/// Below this share of boundary in a ball, a component has geometry.
const LOCAL_BOUNDARY: f64 = 0.35;
/// A set this many times the mean size is a hub.
const HUB_FACTOR: f64 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Engine {
    Weighting,
    Regions,
    Belief,
    Annealing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Prover {
    Bound,
    Elimination,
    Branching,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Task {
    Search(Engine),
    Prove(Prover),
}

const ENGINES: [Engine; 4] =
    [Engine::Weighting, Engine::Regions, Engine::Belief, Engine::Annealing];
const PROVERS: [Prover; 3] = [Prover::Bound, Prover::Elimination, Prover::Branching];

impl Engine {
    pub fn stage(self) -> Stage {
        [Stage::Weighting, Stage::Regions, Stage::Belief, Stage::SoftAnnealing][self as usize]
    }
}

impl Prover {
    pub fn stage(self) -> Stage {
        [Stage::Bound, Stage::Elimination, Stage::Branching][self as usize]
    }
}

/// What a prover asks for.
pub(super) struct Request {
    /// Against 1 for all engines together.
    pub share: f64,
    /// The work of its next turn. It has to wait for that in advance.
    pub work: u64,
}

/// The shapes that call for different treatment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    VertexCover,
    /// It has geometry, or is no larger than a region.
    Local,
    Hubs,
    Expander,
}

/// Cheap facts about a component.
pub(super) struct Shape {
    pub sets: usize,
    pub entries: usize,
    pub largest_set: usize,
    /// The share of a ball of [`REGION_SETS`] sets that is on its boundary.
    boundary: f64,
    /// The share of the elements that have just two sets, as in vertex cover.
    pairs: f64,
}

impl Shape {
    pub fn of(instance: &Instance, rng: &mut Rng, budget: &mut Budget) -> Self {
        const SAMPLES: usize = 4;
        let (sets, mut balls) = (instance.set_count(), Balls::new(instance));
        let mut boundary = 0.0;
        for _ in 0..SAMPLES {
            let size = REGION_SETS.min(sets / 4);
            boundary += balls.grow(instance, rng.below(sets) as Set, size) / SAMPLES as f64;
            budget.spend(balls.work);
        }
        let pairs = instance.by_element().iter().filter(|sets| sets.len() == 2).count();
        let pairs = pairs as f64 / instance.element_count() as f64;
        Self {
            sets,
            entries: instance.entries(),
            largest_set: instance.largest_set(),
            boundary,
            pairs,
        }
    }

    pub fn mean_set(&self) -> f64 {
        self.entries as f64 / self.sets as f64
    }

    pub fn kind(&self) -> Kind {
        if self.pairs > 0.8 && self.boundary >= LOCAL_BOUNDARY {
            Kind::VertexCover
        } else if self.boundary < LOCAL_BOUNDARY || self.sets < REGION_SETS {
            Kind::Local
        } else if self.largest_set as f64 > HUB_FACTOR * self.mean_set() {
            Kind::Hubs
        } else {
            Kind::Expander
        }
    }

    /// In the order of [`ENGINES`].
    fn imagined_gains(&self) -> [f64; 4] {
        let annealing = if self.largest_set > super::annealing::LARGEST_SET { 0.0 } else { FLOOR };
        match self.kind() {
            Kind::VertexCover => [FAVOURITE, FLOOR, FLOOR, annealing],
            Kind::Local => [SECOND, FAVOURITE, FLOOR, annealing],
            Kind::Hubs => [FAVOURITE, FLOOR, SECOND, annealing],
            Kind::Expander => [SECOND / 2.0, FLOOR, FAVOURITE, 2.0 * annealing],
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Record {
    imagined_gains: f64,
    /// Both fade as the component's work grows, so that "recent" scales with the run.
    gains: f64,
    work: f64,
    clock: f64,
}

pub(super) struct Scheduler {
    records: [Record; 4],
    prover_clocks: [f64; 3],
    /// The share of the prover that was last picked.
    prover_share: f64,
    /// All work of the engines, which is the time that the clocks are read against.
    work: f64,
}

impl Scheduler {
    pub fn new(shape: &Shape) -> Self {
        let record = |imagined_gains| Record { imagined_gains, ..Record::default() };
        let records = shape.imagined_gains().map(record);
        let mut scheduler = Self { records, prover_clocks: [0.0; 3], prover_share: 1.0, work: 0.0 };
        // Setting an engine up takes a few passes, which the less likely ones have to wait for.
        for engine in ENGINES {
            let setup = 10.0 * shape.entries as f64;
            scheduler.records[engine as usize].clock = setup / scheduler.share(engine) - setup;
        }
        scheduler
    }

    fn share(&self, engine: Engine) -> f64 {
        let recent: f64 = self.records.iter().map(|record| record.work).sum();
        let rate =
            |record: &Record| (record.gains + record.imagined_gains) / (record.work + recent + 1.0);
        rate(&self.records[engine as usize]) / self.records.iter().map(rate).sum::<f64>()
    }

    pub fn next(&mut self, request: impl Fn(Prover) -> Option<Request>) -> Task {
        for prover in PROVERS {
            let clock = &mut self.prover_clocks[prover as usize];
            let Some(Request { share, work }) = request(prover) else {
                *clock = self.work;
                continue;
            };
            if *clock + work as f64 / share <= self.work {
                self.prover_share = share;
                return Task::Prove(prover);
            }
        }
        let clock = |engine: &Engine| self.records[*engine as usize].clock;
        let earliest = ENGINES.into_iter().min_by(|a, b| clock(a).total_cmp(&clock(b)));
        Task::Search(earliest.expect("there are engines"))
    }

    pub fn book(&mut self, task: Task, work: u64, gain: usize) {
        let work = work as f64;
        let engine = match task {
            Task::Prove(prover) => {
                return self.prover_clocks[prover as usize] += work / self.prover_share;
            }
            Task::Search(engine) => engine,
        };
        // A gain counts for an eighth once the work has doubled.
        let ratio = self.work / (self.work + work);
        for record in &mut self.records {
            record.gains *= ratio * ratio * ratio;
            record.work *= ratio * ratio * ratio;
        }
        self.work += work;
        // The first gains from a poor cover are large and say little, so size counts only weakly.
        self.records[engine as usize].gains += (gain as f64).sqrt();
        self.records[engine as usize].work += work;
        self.records[engine as usize].clock += work / self.share(engine);
    }

    /// Belief propagation and annealing gain only at the end of a run. How near a round of runs came to
    /// the best size tells what a longer run may bring.
    pub fn rate(&mut self, engine: Engine, result: usize, best: usize) {
        let imagined = &mut self.records[engine as usize].imagined_gains;
        if result < best {
            *imagined = (*imagined * 4.0).min(FAVOURITE);
        } else if result > best + 2 + best / 200 {
            *imagined = (*imagined / 4.0).max(FLOOR / 2.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{graph, random_graph, unlimited};

    /// The turns of each engine out of 2,000, if only `yielding` gains.
    fn turns(instance: &Instance, yielding: Option<Engine>) -> [usize; 4] {
        let mut scheduler =
            Scheduler::new(&Shape::of(instance, &mut Rng::new(0), &mut unlimited()));
        let mut turns = [0; 4];
        for _ in 0..2000 {
            let task = scheduler.next(|_| None);
            let Task::Search(engine) = task else { panic!("no prover asked") };
            turns[engine as usize] += 1;
            scheduler.book(task, 1_000_000, usize::from(Some(engine) == yielding));
        }
        turns
    }

    #[test]
    fn shape_picks_the_favourite_and_all_get_a_floor() {
        let expander = turns(&random_graph(20_000, 100_000, &mut Rng::new(0)), None);
        assert!(expander[Engine::Belief as usize] > 1500 && !expander.contains(&0));
        let grid: Vec<_> = (0..39_800).flat_map(|v| [[v, v + 1], [v, v + 200]]).collect();
        let grid = turns(&graph(40_000, &grid), None);
        assert!(grid[Engine::Regions as usize] > 1500 && !grid.contains(&0));
    }

    #[test]
    fn yield_overrules_shape() {
        let expander = random_graph(20_000, 100_000, &mut Rng::new(0));
        assert!(turns(&expander, Some(Engine::Regions))[Engine::Regions as usize] > 1500);
    }
}
