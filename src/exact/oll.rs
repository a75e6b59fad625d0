//! Core-guided search (OLL, after Andres, Kaufmann, Matheis and Schaub), region by region.
//!
//! A *soft literal* is a variable that has a cost if it is true: at first, each set. A *core* is a group of
//! soft literals that cannot all be false. The least of their costs moves from each of them to the bound, and
//! to a totalizer whose second true input costs that much, then its third, and so on. Every cover thus
//! costs at least the bound, and one with all soft literals false costs just that.
//!
//! Cores are sought among the soft literals of balls that grow from pass to pass, so that small ones come
//! first. Only the variables below the assumed soft literals are decided: all other sets can be chosen. Under conflicts
//! they cannot, so all sets of the ball are decided.
//! Every core has a soft literal that the incumbent makes true, so a ball without one is skipped. In the others the search starts from the incumbent.
//! For each size of ball, dear soft literals come first (stratification). Cores are shrunk. Exhausting them too would slow the proofs on planar graphs.

use super::disjoint;
use super::totalizer::{Totalizer, Totalizers};
use crate::base::meter::Meter;
use crate::base::rng::Rng;
use crate::cover::{BallGrower, Csr, Element, Instance, Set};
use crate::sat::{CallLimit, Literal, SatOutcome, Solver, Variable};

/// The memory limit of the formula.
const MOST_BYTES: usize = 1 << 28;
/// The sets of the first balls. They grow by half after a pass with less than one core in so many
/// balls: small cores against passes that find nothing.
const FIRST_BALL: usize = 16;
const BALLS_PER_CORE: usize = 10;
/// The balls of a pass hold each set at most so many times on average. Around hubs they are all alike, and would never reach every set.
const MOST_OVERLAP: usize = 12;
/// The conflicts per set after which a ball is left.
const CONFLICTS_PER_SET: u64 = 50;
/// The conflicts for each soft literal that a core might do without, and the work for all: smaller
/// totalizers against time.
const SHRINK_CONFLICTS: u64 = 50;
const SHRINK_WORK: u64 = 1_000_000_000;
/// From one stratum to the next: dearer cores against more passes.
const STRATUM_DIVISOR: usize = 3;
/// After so many conflicts the search returns to the incumbent, near which a ball without a core has a solution.
const FOLLOW_CONFLICTS: u64 = 1000;
const DECAY: f32 = 0.93;

#[derive(Clone, Copy)]
struct SoftLiteral {
    totalizer: Totalizer,
    /// It is this output of its totalizer.
    count: usize,
    /// A set that says where it is.
    anchor: Set,
    /// The pass that made it. It is assumed from the next on, so that the cores of a pass are disjoint.
    pass_made: u32,
    cost: usize,
}

/// The conflicts for each set of a ball, and for each soft literal that a core might do without.
#[derive(Clone, Copy)]
struct Conflicts {
    per_set: u64,
    per_shrink: u64,
}

pub(crate) struct Oll {
    conflicts: Conflicts,
    solver: Solver,
    totalizers: Totalizers,
    /// Per variable.
    softs: Vec<Option<SoftLiteral>>,
    /// Per set. They may have been given up since.
    anchored: Vec<Vec<Variable>>,
    bound: usize,
    balls: BallGrower,
    ball_size: usize,
    /// Cheaper soft literals are not assumed.
    stratum: usize,
    /// The centres left in this pass, and the sets that its balls have had in their inner half.
    centres: Vec<Set>,
    visited: Vec<bool>,
    balls_in_pass: usize,
    pass: u32,
    found_in_pass: usize,
    /// The soft literals of the present ball, and the conflicts left for it.
    assumed: Vec<Literal>,
    conflicts_left: u64,
    /// The totalizers below the soft literals that are being searched.
    cone: Vec<Totalizer>,
    is_searching: bool,
    decides_ball: bool,
}

impl Oll {
    /// Starts from disjoint `cliques` of pairs, whose sets cost 1. `None` if the run ends first.
    pub fn new(
        instance: &Instance,
        cliques: &Csr,
        cover: &[bool],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Self> {
        let mut cores = Self {
            conflicts: Conflicts { per_set: CONFLICTS_PER_SET, per_shrink: SHRINK_CONFLICTS },
            solver: Solver::new(DECAY),
            totalizers: Totalizers::default(),
            softs: Vec::new(),
            anchored: vec![Vec::new(); cover.len()],
            bound: 0,
            balls: BallGrower::new(instance),
            ball_size: 0,
            stratum: 1,
            centres: Vec::new(),
            visited: vec![false; cover.len()],
            balls_in_pass: 0,
            pass: 0,
            found_in_pass: 0,
            assumed: Vec::new(),
            conflicts_left: 0,
            cone: Vec::new(),
            is_searching: false,
            decides_ball: instance.has_conflicts(),
        };
        // Set s is variable s and totalizer s.
        for &chosen in cover {
            let set = cores.solver.add_variable(chosen);
            let totalizer = cores.totalizers.single(set, Vec::new());
            cores.add_soft(totalizer, 0, Set(set), instance.cost(Set(set)));
            meter.afford(150)?;
        }
        for sets in instance.by_element().iter() {
            cores
                .solver
                .add_clause(&sets.iter().map(|&set| Literal::new(set.0, true)).collect::<Vec<_>>());
            meter.afford(50)?;
        }
        for set in instance.sets() {
            for &rival in instance.rivals_of(set).iter().filter(|&&rival| rival > set) {
                cores.solver.add_clause(&[set, rival].map(|own| Literal::new(own.0, false)));
                meter.afford(50)?;
            }
        }
        for clique in cliques.iter() {
            let all = cores.solver.add_variable(false);
            let lacking = clique.iter().map(|&set| Literal::new(set, false));
            cores.solver.add_clause(&lacking.chain([Literal::new(all, true)]).collect::<Vec<_>>());
            clique.iter().for_each(|&set| cores.softs[set as usize] = None);
            let totalizer = cores.totalizers.single(all, clique.to_vec());
            cores.add_soft(totalizer, 0, Set(clique[0]), 1);
            cores.bound += clique.len() - 1;
            meter.afford(200)?;
        }
        if instance.is_unit() {
            cores.relax_disjoint_elements(instance, cover, rng, meter)?;
        }
        Some(cores)
    }

    /// An element that the cover holds twice would need a further core, so it is left out.
    fn relax_disjoint_elements(
        &mut self,
        instance: &Instance,
        cover: &[bool],
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<()> {
        let is_candidate = |&element: &Element| {
            let sets = instance.sets_of(element);
            sets.iter().all(|&set| self.softs[set].is_some())
                && sets.iter().filter(|&&set| cover[set]).count() == 1
        };
        let candidates = instance.elements().filter(is_candidate).collect();
        meter.afford(2 * instance.entries() as u64)?;
        for element in disjoint::elements(instance, candidates, rng, meter)? {
            let sets = instance.sets_of(element);
            self.relax(&sets.iter().map(|set| Literal::new(set.0, false)).collect::<Vec<_>>());
            meter.afford(500 * sets.len() as u64)?;
        }
        Some(())
    }

    /// No cover is cheaper than this.
    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn has_room(&self) -> bool {
        self.solver.bytes() < MOST_BYTES
    }

    /// Goes on for about `work`, or until the bound is `upper`, the cost of `best`. Returns a smallest cover if it finds one.
    pub fn advance(
        &mut self,
        instance: &Instance,
        best: &[bool],
        upper: usize,
        work: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Option<Vec<bool>> {
        let end = meter.work().saturating_add(work);
        while self.bound < upper && meter.spend(100) && meter.work() < end {
            if self.conflicts_left == 0 {
                self.next_ball(instance, rng, meter);
            }
            if !std::mem::replace(&mut self.is_searching, true) {
                meter.spend(40 * self.assumed.len() as u64);
                self.cone = self.cone_of(&self.assumed.clone());
                if self.follow(best, meter) && !self.assumes_all(instance) {
                    self.conflicts_left = 0;
                    continue;
                }
                self.focus();
            }
            let before = self.solver.conflicts();
            let until_following = FOLLOW_CONFLICTS - before % FOLLOW_CONFLICTS;
            let limit = CallLimit { conflicts: self.conflicts_left.min(until_following), end };
            let outcome = self.solver.resume(&self.assumed, limit, meter);
            let conflicts = self.solver.conflicts() - before;
            self.conflicts_left = self.conflicts_left.saturating_sub(conflicts);
            match outcome {
                SatOutcome::Open if conflicts >= until_following => _ = self.follow(best, meter),
                SatOutcome::Open => {}
                SatOutcome::Refuted => {
                    let core = self.shrunk(self.solver.core().to_vec(), rng, meter);
                    self.relax(&core);
                    self.assumed.retain(|literal| {
                        self.softs[literal.variable() as usize]
                            .is_some_and(|soft| soft.pass_made < self.pass)
                    });
                    (self.is_searching, self.conflicts_left) = (false, self.patience(instance));
                }
                SatOutcome::Satisfied if self.assumes_all(instance) => {
                    return Some(
                        instance
                            .sets()
                            .map(|set| !self.solver.is(Literal::new(set.0, false)))
                            .collect(),
                    );
                }
                SatOutcome::Satisfied => self.conflicts_left = 0,
            }
        }
        None
    }

    fn is_whole(&self, instance: &Instance) -> bool {
        self.ball_size >= instance.set_count()
    }

    fn assumes_all(&self, instance: &Instance) -> bool {
        self.is_whole(instance) && self.found_in_pass == 0 && self.stratum == 1
    }

    /// The conflicts after which a ball is left. The whole is left only for soft literals that are not assumed yet.
    fn patience(&self, instance: &Instance) -> u64 {
        if self.assumes_all(instance) {
            u64::MAX
        } else {
            self.conflicts.per_set * self.ball_size as u64
        }
    }

    fn next_ball(&mut self, instance: &Instance, rng: &mut Rng, meter: &mut Meter) {
        let centre = loop {
            match self.centres.pop() {
                Some(centre) if self.visited[centre] => {}
                Some(centre) => break centre,
                None => self.next_pass(instance, rng, meter),
            }
        };
        if self.is_whole(instance) {
            self.balls.sets = instance.sets().collect();
            self.centres.clear();
        } else {
            self.balls.grow(instance, centre, self.ball_size);
            meter.spend(self.balls.work);
        }
        self.balls_in_pass += 1;
        if self.balls_in_pass * self.ball_size > MOST_OVERLAP * instance.set_count() {
            self.centres.clear();
        }
        let sets = &self.balls.sets;
        sets[..sets.len().div_ceil(2)].iter().for_each(|&set| self.visited[set] = true);
        self.assumed.clear();
        for &set in sets {
            self.anchored[set].retain(|&soft| self.softs[soft as usize].is_some());
            let is_due = |&&soft: &&Variable| {
                self.softs[soft as usize]
                    .is_some_and(|soft| soft.pass_made < self.pass && soft.cost >= self.stratum)
            };
            self.assumed.extend(
                self.anchored[set].iter().filter(is_due).map(|&soft| Literal::new(soft, false)),
            );
        }
        (self.is_searching, self.conflicts_left) = (false, self.patience(instance));
    }

    /// Balls grow once a pass finds few cores.
    fn next_pass(&mut self, instance: &Instance, rng: &mut Rng, meter: &mut Meter) {
        if BALLS_PER_CORE * self.found_in_pass * self.ball_size <= instance.set_count() {
            if self.stratum > 1 {
                self.stratum = self.stratum.div_ceil(STRATUM_DIVISOR);
            } else {
                self.ball_size = (self.ball_size + self.ball_size / 2).max(FIRST_BALL);
                self.stratum = instance.largest_cost().div_ceil(STRATUM_DIVISOR).max(1);
            }
        }
        self.pass += 1;
        self.found_in_pass = 0;
        self.balls_in_pass = 0;
        self.visited.fill(false);
        self.centres.extend(instance.sets());
        rng.shuffle(&mut self.centres);
        meter.spend(10 * self.centres.len() as u64);
    }

    fn soft(&self, literal: Literal) -> SoftLiteral {
        self.softs[literal.variable() as usize].expect("only soft literals are assumed")
    }

    fn cone_of(&mut self, softs: &[Literal]) -> Vec<Totalizer> {
        let totalizers = softs.iter().map(|&literal| self.soft(literal).totalizer).collect();
        self.totalizers.cone(totalizers)
    }

    /// Sets the phases below the assumed soft literals to a cover's values. Returns whether that makes all of them false.
    fn follow(&mut self, cover: &[bool], meter: &mut Meter) -> bool {
        meter.spend(self.totalizers.follow(&self.cone, cover, &mut self.solver));
        self.assumed.iter().all(|literal| !self.solver.phase(literal.variable()))
    }

    /// Has the solver decide only the variables of the cone.
    fn focus(&mut self) {
        let mut scope = self.totalizers.variables(&self.cone);
        if self.decides_ball {
            scope.extend(self.balls.sets.iter().map(|set| set.0));
        }
        self.solver.set_scope(scope.into_iter());
    }

    /// Drops each soft literal without which the rest are soon refuted too.
    fn shrunk(&mut self, mut core: Vec<Literal>, rng: &mut Rng, meter: &mut Meter) -> Vec<Literal> {
        self.cone = self.cone_of(&core);
        self.focus();
        rng.shuffle(&mut core);
        // Soft literals over many sets make the hardest totalizers, so they are tried first.
        core.sort_by_cached_key(|&literal| self.totalizers.weight(self.soft(literal).totalizer));
        let limit =
            CallLimit { conflicts: self.conflicts.per_shrink, end: meter.work() + SHRINK_WORK };
        let mut needed = Vec::new();
        while let Some(soft) = core.pop() {
            let rest = [&needed[..], &core[..]].concat();
            if !rest.is_empty()
                && meter.spend(rest.len() as u64)
                && meter.work() < limit.end
                && self.solver.solve(&rest, limit, meter) == SatOutcome::Refuted
            {
                let mut found = self.solver.core().to_vec();
                found.sort_unstable();
                [&mut core, &mut needed]
                    .into_iter()
                    .for_each(|list| list.retain(|soft| found.binary_search(soft).is_ok()));
            } else {
                needed.push(soft);
            }
        }
        needed
    }

    fn relax(&mut self, core: &[Literal]) {
        self.solver.add_clause(&core.iter().map(|&literal| !literal).collect::<Vec<_>>());
        let cost =
            core.iter().map(|&literal| self.soft(literal).cost).min().expect("a cover exists");
        self.bound += cost;
        self.found_in_pass += 1;
        let mut members: Vec<_> =
            core.iter().map(|&literal| (literal.variable(), self.soft(literal))).collect();
        members.sort_by_key(|(_, soft)| soft.anchor);
        // A core may hold two outputs of one totalizer, so all are paid for before any cost moves on.
        for &(variable, soft) in &members {
            self.softs[variable as usize] = (soft.cost > cost).then(|| SoftLiteral {
                cost: soft.cost - cost,
                pass_made: self.pass,
                ..soft
            });
        }
        let mut inputs = Vec::new();
        for &(variable, SoftLiteral { totalizer, count, anchor, .. }) in &members {
            self.add_soft(totalizer, count + 1, anchor, cost);
            inputs.push(self.totalizers.single(variable, vec![totalizer]));
        }
        let totalizer = self.totalizers.sum(&inputs);
        let anchor = members[members.len() / 2].1.anchor;
        self.add_soft(totalizer, 1, anchor, cost);
    }

    fn add_soft(&mut self, totalizer: Totalizer, count: usize, anchor: Set, cost: usize) {
        let Some(variable) = self.totalizers.output(totalizer, count, &mut self.solver) else {
            return;
        };
        self.softs.resize(self.softs.len().max(variable as usize + 1), None);
        match &mut self.softs[variable as usize] {
            Some(soft) => soft.cost += cost,
            none if cost > 0 => {
                *none = Some(SoftLiteral { totalizer, count, anchor, pass_made: self.pass, cost });
                let anchored = &mut self.anchored[anchor];
                anchored.extend((!anchored.contains(&variable)).then_some(variable));
            }
            None => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::packing::Packing;
    use crate::testing::{
        for_priced_instances, near_equal_costs, optimum, random_cover, unlimited,
    };

    fn check(instance: &Instance, conflicts: Option<Conflicts>, rng: &mut Rng) {
        let optimum = optimum(instance);
        let meter = &mut unlimited();
        let cliques = Packing::new(instance, meter).cliques;
        let start = random_cover(instance, rng);
        let mut cores = Oll::new(instance, &cliques, &start, rng, meter).unwrap();
        cores.conflicts = conflicts.unwrap_or(cores.conflicts);
        let cover = loop {
            let found =
                cores.advance(instance, &start, usize::MAX, 1 + rng.below(3000) as u64, rng, meter);
            assert!(cores.bound() <= optimum);
            if let Some(cover) = found {
                break cover;
            }
        };
        assert!(instance.is_covered_by(&cover));
        assert_eq!([instance.cost_of(&cover), cores.bound()], [optimum; 2]);
    }

    #[test]
    fn cores_find_the_optimum_under_conflicts() {
        crate::testing::for_constrained_instances(1500, |instance, rng| {
            if instance.has_demands() {
                return;
            }
            let meter = &mut crate::testing::unlimited();
            let start = crate::testing::random_cover(instance, rng);
            let mut cores = Oll::new(instance, &Csr::default(), &start, rng, meter).unwrap();
            let cover = cores.advance(instance, &start, usize::MAX, u64::MAX, rng, meter).unwrap();
            assert!(instance.is_covered_by(&cover));
            assert_eq!(
                [cores.bound(), instance.cost_of(&cover)],
                [crate::testing::optimum(instance); 2]
            );
        });
    }

    #[test]
    fn cores_alone_find_the_optimum_however_often_they_are_stopped() {
        for_priced_instances(3000, |instance, rng| check(instance, None, rng));
    }

    #[test]
    fn near_equal_costs_lose_nothing_under_the_smallest_limits() {
        for seed in 0..150 {
            let rng = &mut Rng::new(seed);
            let smallest = Conflicts { per_set: 1, per_shrink: seed % 2 };
            check(&near_equal_costs(rng), Some(smallest), rng);
        }
    }

    #[test]
    fn a_core_may_hold_two_outputs_of_one_counter() {
        let sets = &include_bytes!("../../tests/cases/near-equal-costs.hgr")[..];
        let costs = &include_bytes!("../../tests/cases/near-equal-costs.csv")[..];
        let builder = crate::ProblemBuilder::from_file(crate::Reader::new(), sets);
        let graph = builder
            .file(crate::Input::Costs, crate::Reader::new(), costs)
            .build()
            .unwrap()
            .into_graph();
        let model = crate::Question::default().lower(&graph, &crate::Options::default()).unwrap();
        let instance = model
            .stored(crate::model::lowering::Keep::AllOptima, &mut unlimited())
            .unwrap()
            .unwrap()
            .instance;
        assert_eq!(optimum(&instance), 888);
        (0..30).for_each(|seed| check(&instance, None, &mut Rng::new(seed)));
    }
}
