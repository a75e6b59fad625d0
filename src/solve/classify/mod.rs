//! Which vertices are in every optimum, in some, or in none.
//!
//! Every optimum is a witness for all its sets. What witnesses and reduced costs leave open takes one
//! [`trial`] each, on an instance that the [`classifier`] has reduced to the surroundings of that set.

mod classifier;
mod findings;
mod trial;
mod witness;

use classifier::Classifier;
use findings::Findings;
pub use findings::{Class, Classification};

use super::encoding::{self, Keep};
use super::existing::Existing;
use crate::base::callback::Callbacks;
use crate::base::error::Error;
use crate::base::meter::StopReason;
use crate::base::setting::Setting;
use crate::model::graph::Graph;
use crate::model::options::Options;
use crate::model::question::Question;
use crate::portfolio::run::Covers;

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
        self.check_settings("classifying", &[Setting::Times])?;
        self.check(graph)?;
        if let Some(existing) = Existing::of(self, graph)? {
            return existing.question.find_classes(graph, options, on_progress);
        }
        super::feasibility::check(graph, self)?;
        let (mut findings, mut covers) =
            (Findings::new(graph.vertex_count(), on_progress), Covers::new(&graph.instance));
        self.forbidden.iter().for_each(|&vertex| findings.settle(vertex, Class::Never));
        let mut run = super::answer::start(options, &mut covers);
        let outcome = run.guard(|run| {
            let model = encoding::lower(graph, self, Keep::AllOptima, &mut run.meter)?;
            Ok::<_, Error>(
                model.map(|model| Classifier::classify(model.instance, run, &mut findings)),
            )
        });
        outcome.transpose()?;
        let reason = run.meter.ended().unwrap_or(StopReason::Finished);
        Ok(findings.finish(reason, run.finish().0.fault))
    }
}
