//! Which vertices are in every optimum, in some, or in none.
//!
//! Every optimum is a witness for all its sets. What witnesses and reduced costs leave open takes one
//! [`trial`] each, on an instance that the [`classifier`] has reduced to the surroundings of that set.

mod classifier;
mod findings;
mod trial;
mod witness;

use classifier::Classifier;
use findings::KnownClasses;
pub use findings::{Class, Classification};

use crate::base::callback::Callbacks;
use crate::base::error::Error;
use crate::base::meter::StopReason;
use crate::base::setting::Setting;
use crate::cover::connected::Role;
use crate::model::graph::Graph;
use crate::model::lowering::Keep;
use crate::model::options::Options;
use crate::model::question::Question;
use crate::portfolio::run::NoAnswers;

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
        let model = self.lower(graph, options)?;
        let mut findings = KnownClasses::new(graph.vertex_count(), on_progress);
        for vertex in model.vertices(|role| role == Role::Forbidden) {
            findings.settle(vertex, Class::Never);
        }
        let mut answers = NoAnswers;
        let mut run = super::answer::start(options, &mut answers);
        let outcome = run.guard(|run| {
            if let Some(stored) = model.stored(Keep::AllOptima, &mut run.meter)? {
                Classifier::classify(stored.instance, run, &mut findings);
            }
            Ok::<_, Error>(())
        });
        outcome.transpose()?;
        Ok(findings.finish(run.reason().unwrap_or(StopReason::Finished), run.record.fault))
    }
}
