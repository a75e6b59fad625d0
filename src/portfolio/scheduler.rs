//! Divides one component's work among the engines and the provers.
//!
//! An engine's share follows its *yield*: its recent gains over its recent work. The component's
//! shape gives each engine some imagined gains on top, which order the first tries, decide when
//! nothing has gained lately, and keep a floor under every share. Provers ask for their shares.
//! Each task has a clock that its work advances by the inverse of its share; the earliest goes next.

use super::engines::{ENGINES, FAVOURITE, FLOOR, NEVER};
use super::features::Shape;
use super::provers::PROVERS;
use crate::heuristics::engine::Request;

/// The share that is set aside for an awaited engine. Others gain steadily on a poor cover, and
/// would keep it from the run that makes all their gains void.
const AWAITED_SHARE: f64 = 0.7;

/// The least share of each of several favourites: the one that gains steadily need not end lowest.
const RIVAL_SHARE: f64 = 0.45;

/// A row of one of the two tables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Task {
    Search(usize),
    Prove(usize),
}

#[derive(Clone, Copy, Default)]
struct Record {
    imagined_gains: f64,
    /// Both fade as the component's work grows, so that "recent" scales with the run.
    gains: f64,
    work: f64,
    clock: f64,
    /// Its turns that are under way.
    busy: usize,
    /// It is the favourite, gains only at the end of a run, and has not fallen behind.
    is_awaited: bool,
    /// It is one of several favourites.
    is_rival: bool,
}

pub(crate) struct Scheduler {
    records: [Record; ENGINES.len()],
    /// The work that each prover has been granted and has not used. It may be a debt.
    credits: [f64; PROVERS.len()],
    /// Each prover's turns that are under way.
    proving: [usize; PROVERS.len()],
    /// All work of the engines, which is the time that the clocks are read against, and how much of
    /// it the provers have had their shares of.
    work: f64,
    credited: f64,
}

impl Scheduler {
    pub fn new(shape: &Shape) -> Self {
        let favourites = ENGINES.iter().filter(|row| row.promise_on(shape) == FAVOURITE).count();
        let records = ENGINES.map(|row| {
            let imagined_gains = row.promise_on(shape);
            Record {
                imagined_gains,
                is_rival: favourites > 1 && imagined_gains == FAVOURITE,
                is_awaited: row.gains_late && imagined_gains == FAVOURITE,
                ..Record::default()
            }
        });
        let mut scheduler = Self {
            records,
            credits: [0.0; PROVERS.len()],
            proving: [0; PROVERS.len()],
            work: 0.0,
            credited: 0.0,
        };
        // Setting an engine up takes a few passes, which the less likely ones have to wait for.
        for engine in 0..ENGINES.len() {
            let setup = 10.0 * shape.entries as f64;
            scheduler.records[engine].clock = setup / scheduler.share(engine) - setup;
        }
        scheduler
    }

    fn share(&self, engine: usize) -> f64 {
        let recent: f64 = self.records.iter().map(|record| record.work).sum();
        let rate =
            |record: &Record| (record.gains + record.imagined_gains) / (record.work + recent + 1.0);
        let share = rate(&self.records[engine]) / self.records.iter().map(rate).sum::<f64>();
        match self.records.iter().position(|record| record.is_awaited) {
            Some(awaited) => {
                (1.0 - AWAITED_SHARE) * share + if awaited == engine { AWAITED_SHARE } else { 0.0 }
            }
            None if self.records[engine].is_rival => share.max(RIVAL_SHARE),
            None => share,
        }
    }

    /// The work of all engines so far.
    pub fn search_work(&self) -> f64 {
        self.work
    }

    /// The turns that are under way.
    pub fn busy(&self) -> usize {
        self.records.iter().map(|record| record.busy).chain(self.proving).sum()
    }

    /// Starts a turn, which [`Self::book`] ends.
    pub fn next(&mut self, request: impl Fn(usize) -> Option<Request>) -> Task {
        let passed = self.work - std::mem::replace(&mut self.credited, self.work);
        let (threads, mut due) = (self.busy() + 1, None);
        for (prover, credit) in self.credits.iter_mut().enumerate() {
            let Some(Request { share, work }) = request(prover) else { continue };
            *credit += share * passed;
            let has_room = self.proving[prover] < (PROVERS[prover].copies)(threads);
            due = due.or((*credit > work as f64 && has_room).then_some(prover));
        }
        if let Some(prover) = due {
            self.proving[prover] += 1;
            return Task::Prove(prover);
        }
        // A second copy of a search gains less than the first, so it needs a larger share.
        let is_crowded = |engine: usize| {
            let (Record { busy, imagined_gains, .. }, divides) =
                (self.records[engine], ENGINES[engine].divides);
            let needed = busy as f64 + if divides { 0.0 } else { 0.6 };
            imagined_gains == NEVER || (busy > 0 && self.share(engine) * (threads as f64) < needed)
        };
        let key = |&engine: &usize| (is_crowded(engine), self.records[engine].clock as u64);
        let engine = (0..ENGINES.len()).min_by_key(key).expect("there are engines");
        self.records[engine].busy += 1;
        Task::Search(engine)
    }

    /// Gains and results are in sets of the mean cost.
    pub fn book(&mut self, task: Task, work: u64, gain: f64) {
        let work = work as f64;
        let engine = match task {
            Task::Prove(prover) => {
                self.proving[prover] -= 1;
                return self.credits[prover] -= work;
            }
            Task::Search(engine) => engine,
        };
        self.records[engine].busy -= 1;
        // A gain counts for an eighth once the work has doubled.
        let ratio = self.work / (self.work + work);
        for record in &mut self.records {
            record.gains *= ratio * ratio * ratio;
            record.work *= ratio * ratio * ratio;
        }
        self.work += work;
        // The first gains from a poor cover are large and say little, so size counts only weakly.
        self.records[engine].gains += gain.sqrt();
        self.records[engine].work += work;
        self.records[engine].clock += work / self.share(engine);
    }

    /// Belief propagation and annealing gain only at the end of a run. How near the last runs came to
    /// the best size tells what a longer run may bring.
    pub fn rate(&mut self, engine: usize, result: f64, best: f64) {
        let Record { imagined_gains: imagined, is_awaited, .. } = &mut self.records[engine];
        *is_awaited &= result <= best;
        if result < best {
            *imagined = (*imagined * 4.0).min(FAVOURITE);
        } else if result > best + 2.0 + (best / 200.0).floor() {
            *imagined = (*imagined / 4.0).max(FLOOR / 2.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::rng::Rng;
    use crate::bounds::packing::Packing;
    use crate::cover::Instance;
    use crate::model::outcome::Stage;
    use crate::testing::{graph, random_graph, unlimited};

    /// The turns of an engine out of 2,000, if only `yielding` gains.
    fn turns(instance: &Instance, engine: Stage, yielding: Option<Stage>) -> usize {
        let (packing, size) =
            (Packing::new(instance, &mut unlimited()), vec![true; instance.set_count() / 4]);
        let mut scheduler = Scheduler::new(&Shape::of(
            instance,
            &packing,
            &size,
            &mut Rng::new(0),
            &mut unlimited(),
        ));
        let is_its_turn = |_: &u32| {
            let task = scheduler.next(|_| None);
            let Task::Search(row) = task else { panic!("no prover asked") };
            scheduler.book(task, 1_000_000, f64::from(Some(ENGINES[row].stage) == yielding));
            ENGINES[row].stage == engine
        };
        (0..2000).filter(is_its_turn).count()
    }

    #[test]
    fn shape_picks_the_favourite_and_the_general_engines_get_a_floor() {
        let expander = random_graph(20_000, 100_000, &mut Rng::new(0));
        let grid: Vec<_> = (0..39_800).flat_map(|v| [[v, v + 1], [v, v + 200]]).collect();
        for (instance, favourite) in
            [(expander, Stage::Belief), (graph(40_000, &grid), Stage::Regions)]
        {
            assert!(turns(&instance, favourite, None) > 1500);
            for engine in [Stage::Weighting, Stage::Regions, Stage::Belief, Stage::SoftAnnealing] {
                assert!(turns(&instance, engine, None) > 0);
            }
        }
    }

    #[test]
    fn yield_overrules_shape() {
        let grid: Vec<_> = (0..39_800).flat_map(|v| [[v, v + 1], [v, v + 200]]).collect();
        assert!(turns(&graph(40_000, &grid), Stage::Weighting, Some(Stage::Weighting)) > 1500);
    }

    #[test]
    fn steady_gains_do_not_starve_a_favourite_that_gains_late() {
        let expander = random_graph(20_000, 100_000, &mut Rng::new(0));
        assert!(turns(&expander, Stage::Belief, Some(Stage::Weighting)) > 1300);
    }
}
