//! Which vertices are in every optimum, in some, or in none.
//!
//! Every optimum is a witness for all its sets. What witnesses and reduced costs leave open takes one
//! [`trial`] each, on an instance that the [`classifier`] has reduced to the surroundings of that set.

mod classifier;
mod findings;
mod trial;
pub(super) mod witness;

use std::time::Instant;

use classifier::Classifier;
use findings::KnownClasses;
pub use findings::{Class, Classification};

use super::spread::OptimaWalk;
use crate::base::callback::Callbacks;
use crate::base::error::Error;
use crate::base::meter::StopReason;
use crate::cover::connected::Role;
use crate::cover::{Instance, selection_of};
use crate::model::graph::Graph;
use crate::model::lowering::{Keep, Model};
use crate::model::options::Options;
use crate::model::question::Question;
use crate::portfolio::run::{NoAnswers, Run};
use crate::portfolio::sub_solve::{self, Effort};

/// The work for the proof of an independent set before its components go their own ways, and the steps of a walk from there.
const INDEPENDENT_WORK: u64 = 8_000_000_000;
const WALKED_STEPS: usize = 60;

/// The first proof is far easier with the conflicts as they are than with complements. Returns an optimum if it has one, after taking
/// those near it as witnesses.
fn walk_independent(
    model: &Model,
    instance: &Instance,
    run: &mut Run,
    findings: &mut KnownClasses,
) -> Option<Vec<bool>> {
    let start = selection_of(&model.fallback(), instance.set_count());
    let effort = Effort::for_proof(INDEPENDENT_WORK, run.pool);
    let solved = sub_solve::solve(instance, &[start], effort, &mut run.rng, &mut run.meter);
    let mut walk = OptimaWalk::new(instance, solved.is_optimal().then_some(solved.cover)?);
    for _ in 0..WALKED_STEPS {
        for (vertex, &is_in) in (0..).zip(&walk.optimum) {
            findings.witness(vertex, is_in);
        }
        findings.tell();
        if !run.meter.spend(0) {
            break;
        }
        walk.step(run);
    }
    Some(walk.optimum)
}

impl Question {
    /// Tells for each vertex whether it is in every smallest (or cheapest) set, in some, or in none.
    ///
    /// It uses the limits, stop handle, seed and threads of `options`. A class is given only with a
    /// proof; what a limit leaves open is [`Class::Unknown`]. `on_progress` is called now and then, on
    /// the same thread. An existing site counts as in every set.
    ///
    /// ```
    /// use domset::Class::{Always, Never, Sometimes};
    ///
    /// let graph = domset::Graph::from_edges(5, [(0, 1), (1, 2), (3, 4)])?;
    /// let found = domset::Question::default().classify(&graph, &domset::Options::default(), |_| {})?;
    /// assert_eq!(found.classes, [Never, Always, Never, Sometimes, Sometimes]);
    /// # Ok::<(), domset::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`solve`](Self::solve), and for a connected set, a budget or a share.
    pub fn classify(
        &self,
        graph: &Graph,
        options: &Options,
        mut on_progress: impl FnMut(&Classification),
    ) -> Result<Classification, Error> {
        Callbacks::scope(|callbacks| {
            self.find_classes(graph, options, &mut |found| callbacks.call(|| on_progress(found)))
        })
    }

    fn find_classes(
        &self,
        graph: &Graph,
        options: &Options,
        on_progress: &mut dyn FnMut(&Classification),
    ) -> Result<Classification, Error> {
        self.check_settings("classifying", Self::OF_LEAST_COST)?;
        let began = Instant::now();
        let model = self.lower(graph, options)?;
        let mut findings = KnownClasses::new(graph.vertex_count(), on_progress);
        for vertex in model.vertices(|role| role == Role::Forbidden) {
            findings.settle(vertex, Class::Never);
        }
        let mut answers = NoAnswers;
        let mut run = super::answer::start(&options.since(began), &mut answers);
        let outcome = run.guard(|run| {
            if let Some(stored) = model.stored(Keep::AllOptima, &mut run.meter)? {
                let plain = super::independent::complemented(&model, &stored.instance)?;
                let optimum = stored
                    .instance
                    .has_conflicts()
                    .then(|| walk_independent(&model, &stored.instance, run, &mut findings));
                let optimum = optimum.flatten().map(|own| plain.completed(&own));
                Classifier::classify(
                    plain.instance,
                    graph.vertex_count(),
                    optimum,
                    run,
                    &mut findings,
                );
            }
            Ok::<_, Error>(())
        });
        outcome.transpose()?;
        Ok(findings.finish(run.reason().unwrap_or(StopReason::Finished), run.record.fault))
    }
}
