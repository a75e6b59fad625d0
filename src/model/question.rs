//! What is asked about a graph, beyond the plain problem.

use super::check::Checker;
use super::cost::Cost;
use super::graph::{Graph, Kind};
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, message};
use crate::base::setting::Setting;

/// Constraints and variants. Start from [`Question::default`], the plain problem, and change fields
/// or chain the `with_` methods. Costs and directions belong to the [`Graph`].
///
/// ```
/// let path = domset::Graph::from_edges(7, (0..6).map(|v| (v, v + 1)))?;
/// let question = domset::Question::default().with_distance(3);
/// assert_eq!(question.solve(&path, &domset::Options::default())?.vertices, [3]);
/// # Ok::<(), domset::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// A vertex dominates everything within this many steps; 1 unless changed.
    pub distance: u32,
    /// Whether a vertex does not dominate itself.
    pub total: bool,
    /// Whether the set must induce a connected subgraph within each component.
    pub connected: bool,
    /// The vertices that must be in the set.
    pub required: Vec<u32>,
    /// The vertices that must not.
    pub forbidden: Vec<u32>,
    /// The only vertices, or hyperedges, that need to be dominated. `None` for all.
    pub targets: Option<Vec<u32>>,
    /// Each element is covered by this many different vertices; 1 unless changed.
    pub times: u32,
    /// Whether an element asks only for as many vertices as can cover it. One that none can cover is left out.
    pub skip_unreachable: bool,
    /// Asks for the most [weight](Graph::set_weights) at a cost of at most this, required vertices included.
    pub budget: Option<Cost>,
    /// Asks for the cheapest set that covers at least so many percent of the weight.
    pub cover: Option<Cost>,
    /// Asks for the set within the budget whose farthest element is nearest. The graph must have no radius: a
    /// [`ProblemBuilder`](crate::ProblemBuilder) that has this question keeps the distances open. In a graph without
    /// lengths it counts steps.
    pub least_radius: bool,
    /// Asks for the set within the budget that has the least [mean distance](Self::mean_distance), and reaches every element
    /// at some distance. The graph is as for [`least_radius`](Self::least_radius).
    pub least_mean: bool,
    /// The sites that are there already. They cover, cost nothing, and are not in a set.
    pub existing: Vec<u32>,
    /// Among equally good sets, seeks the least [mean distance](Self::mean_distance), and spends what is left of a budget on
    /// that. No bound or proof is about the mean.
    pub then_distance: bool,
}

/// Why a question cannot be asked.
enum Conflict {
    With(Setting, Setting),
    WithPartial(Setting),
    NeedsGraph(Setting),
    NeedsDistances(Setting),
    LacksBudget(Setting),
    Range(Setting, &'static str),
}

impl Conflict {
    fn message(self) -> Message {
        match self {
            Self::With(one, other) => message!("{} does not work with {}", one, other),
            Self::WithPartial(one) => {
                message!("{} or {}", Self::With(one, Setting::Budget).message(), Setting::Cover)
            }
            Self::NeedsGraph(one) => {
                message!("{} needs a graph, not a hitting set or set cover", one)
            }
            Self::NeedsDistances(one) => message!(
                "{} needs a graph, or a distance for each pair, and this set cover has none",
                one
            ),
            Self::LacksBudget(one) => message!(
                "{} needs {}: the number of sites, or the most that they may cost",
                one,
                Setting::Budget
            ),
            Self::Range(one, range) => message!("{} must be {}", one, range),
        }
    }
}

impl Default for Question {
    fn default() -> Self {
        Self {
            distance: 1,
            total: false,
            connected: false,
            required: Vec::new(),
            forbidden: Vec::new(),
            targets: None,
            times: 1,
            skip_unreachable: false,
            budget: None,
            cover: None,
            least_radius: false,
            least_mean: false,
            existing: Vec::new(),
            then_distance: false,
        }
    }
}

impl Question {
    /// Sets [`distance`](Self::distance).
    #[must_use]
    pub fn with_distance(mut self, distance: u32) -> Self {
        self.distance = distance;
        self
    }

    /// Sets [`total`](Self::total).
    #[must_use]
    pub fn with_total(mut self, total: bool) -> Self {
        self.total = total;
        self
    }

    /// Sets [`connected`](Self::connected).
    #[must_use]
    pub fn with_connected(mut self, connected: bool) -> Self {
        self.connected = connected;
        self
    }

    /// Adds to [`required`](Self::required).
    #[must_use]
    pub fn with_required(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.required.extend(vertices);
        self
    }

    /// Adds to [`forbidden`](Self::forbidden).
    #[must_use]
    pub fn with_forbidden(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.forbidden.extend(vertices);
        self
    }

    /// Sets [`targets`](Self::targets).
    #[must_use]
    pub fn with_targets(mut self, targets: impl IntoIterator<Item = u32>) -> Self {
        self.targets = Some(targets.into_iter().collect());
        self
    }

    /// Sets [`times`](Self::times).
    #[must_use]
    pub fn with_times(mut self, times: u32) -> Self {
        self.times = times;
        self
    }

    /// Sets [`skip_unreachable`](Self::skip_unreachable).
    #[must_use]
    pub fn with_skip_unreachable(mut self, skip: bool) -> Self {
        self.skip_unreachable = skip;
        self
    }

    /// Sets [`budget`](Self::budget).
    #[must_use]
    pub fn with_budget(mut self, budget: impl Into<Cost>) -> Self {
        self.budget = Some(budget.into());
        self
    }

    /// Sets [`cover`](Self::cover).
    #[must_use]
    pub fn with_cover(mut self, percent: impl Into<Cost>) -> Self {
        self.cover = Some(percent.into());
        self
    }

    /// Sets [`least_radius`](Self::least_radius).
    #[must_use]
    pub fn with_least_radius(mut self, least_radius: bool) -> Self {
        self.least_radius = least_radius;
        self
    }

    /// Sets [`least_mean`](Self::least_mean).
    #[must_use]
    pub fn with_least_mean(mut self, least_mean: bool) -> Self {
        self.least_mean = least_mean;
        self
    }

    /// Adds to [`existing`](Self::existing).
    #[must_use]
    pub fn with_existing(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.existing.extend(vertices);
        self
    }

    /// Sets [`then_distance`](Self::then_distance).
    #[must_use]
    pub fn with_then_distance(mut self, then_distance: bool) -> Self {
        self.then_distance = then_distance;
        self
    }

    /// The setting under which a site covers at any distance, if one is set.
    pub(crate) fn open_radius(&self) -> Option<Setting> {
        let mean = self.least_mean.then_some(Setting::LeastMean);
        self.least_radius.then_some(Setting::LeastRadius).or(mean)
    }

    /// Whether it matters how far the elements are from their sites.
    pub(crate) fn is_about_distances(&self) -> bool {
        self.open_radius().is_some() || self.then_distance
    }

    /// Whether some weight may stay uncovered.
    pub(crate) fn is_partial(&self) -> bool {
        self.budget.is_some() && self.open_radius().is_none() || self.cover.is_some()
    }

    /// The settings that take it beyond a plain set cover.
    pub(crate) fn extensions(&self) -> impl Iterator<Item = Setting> {
        let all = [
            (self.least_radius, Setting::LeastRadius),
            (self.least_mean, Setting::LeastMean),
            (self.connected, Setting::Connected),
            (self.budget.is_some(), Setting::Budget),
            (self.cover.is_some(), Setting::Cover),
            (self.times != 1, Setting::Times),
            (self.then_distance, Setting::ThenDistance),
        ];
        all.into_iter().filter_map(|(is_set, name)| is_set.then_some(name))
    }

    /// Fails if it has a setting that `what` does not accept.
    pub(crate) fn check_settings(&self, what: &str, accepted: &[Setting]) -> Result<(), Error> {
        match self.extensions().find(|setting| !accepted.contains(setting)) {
            Some(setting) => {
                Err(Error::unsupported(message!("{} does not work with {}", what, setting)))
            }
            None => Ok(()),
        }
    }

    /// Checks that the question can be asked about `graph`. It may still have no solution.
    ///
    /// # Errors
    /// If a vertex is out of range, or the fields do not go with each other or with the graph.
    pub fn check(&self, graph: &Graph) -> Result<(), Error> {
        let is_beyond = |list: &[u32], count| list.iter().any(|&index| index as usize >= count);
        if is_beyond(&self.required, graph.vertex_count())
            || is_beyond(&self.forbidden, graph.vertex_count())
            || is_beyond(&self.existing, graph.vertex_count())
            || is_beyond(self.targets.as_deref().unwrap_or_default(), graph.element_count())
        {
            return Err(Error::new(
                ErrorKind::Malformed,
                "the question names a vertex that is out of range",
            ));
        }
        let is_hyper = graph.kind == Kind::Hyper;
        let has_distance = self.distance != 1;
        let has_threshold = graph.threshold.is_some() && !graph.has_open_radius();
        let threshold = if graph.radius().is_some() { Setting::Radius } else { Setting::AtLeast };
        let has_lengths = graph.has_lengths();
        let is_open = self.open_radius().is_some();
        let goal = self.open_radius().unwrap_or(Setting::LeastRadius);
        let clashes = [
            (self.least_radius && self.least_mean, Conflict::With(goal, Setting::LeastMean)),
            (is_open && has_threshold, Conflict::With(goal, threshold)),
            (is_open && has_distance, Conflict::With(goal, Setting::Distance)),
            (is_open && self.connected, Conflict::With(goal, Setting::Connected)),
            (is_open && self.cover.is_some(), Conflict::With(goal, Setting::Cover)),
            (is_open && self.budget.is_none(), Conflict::LacksBudget(goal)),
            (is_open && !has_lengths, Conflict::NeedsDistances(goal)),
            (
                self.then_distance && !has_lengths && has_threshold,
                Conflict::With(Setting::ThenDistance, threshold),
            ),
            (self.then_distance && !has_lengths, Conflict::NeedsDistances(Setting::ThenDistance)),
            (is_hyper && has_distance, Conflict::NeedsGraph(Setting::Distance)),
            (is_hyper && self.total, Conflict::NeedsGraph(Setting::Total)),
            (is_hyper && self.connected, Conflict::NeedsGraph(Setting::Connected)),
            (
                self.connected && graph.kind == Kind::Directed,
                Conflict::With(Setting::Connected, Setting::Directed),
            ),
            (self.connected && has_distance, Conflict::With(Setting::Connected, Setting::Distance)),
            (
                self.connected && self.targets.is_some(),
                Conflict::With(Setting::Connected, Setting::Targets),
            ),
            (self.connected && self.times != 1, Conflict::With(Setting::Connected, Setting::Times)),
            (self.connected && self.is_partial(), Conflict::WithPartial(Setting::Connected)),
            (self.times != 1 && self.is_partial(), Conflict::WithPartial(Setting::Times)),
            (
                self.budget.is_some() && self.cover.is_some(),
                Conflict::With(Setting::Budget, Setting::Cover),
            ),
            (self.times == 0, Conflict::Range(Setting::Times, "at least 1")),
            (self.cover > Some(Cost::from(100)), Conflict::Range(Setting::Cover, "at most 100%")),
            (
                has_distance && graph.radius().is_some(),
                Conflict::With(Setting::Distance, Setting::Radius),
            ),
        ];
        match clashes.into_iter().find(|(applies, _)| *applies) {
            Some((_, clash)) => Err(Error::unsupported(clash.message())),
            None => Ok(()),
        }
    }

    /// A warning about what [`skip_unreachable`](Self::skip_unreachable) leaves out, beyond the elements that no set holds.
    pub(crate) fn left_out(&self, graph: &Graph) -> Option<Message> {
        let strict = self.skip_unreachable.then(|| self.clone().with_skip_unreachable(false))?;
        let checker = Checker::new(graph, &strict);
        let mut short = checker.short(&checker.allowed());
        short.retain(|own| graph.unreachable.binary_search(&own.element).is_err());
        let count = short.len();
        let name = graph.named_element(short.first()?.element);
        Some(match self.times {
            1 => message!(
                "nothing that is allowed reaches {} of the elements, such as {}; they are left out",
                count,
                name
            ),
            times => message!(
                "fewer than {} sets reach {} of the elements, such as {}; they get all that do",
                times,
                count,
                name
            ),
        })
    }

    /// What sets it apart from the plain problem, in a few words each, such as "budget 50".
    ///
    /// # Panics
    /// It may if [`check`](Self::check) fails.
    pub fn facts(&self, graph: &Graph) -> Vec<String> {
        let count =
            |list: &[u32], what| (!list.is_empty()).then(|| format!("{} {what}", list.len()));
        let facts = [
            (self.distance != 1).then(|| format!("distance {}", self.distance)),
            graph.radius().map(|radius| format!("radius {radius}")),
            self.least_radius.then(|| "least radius".into()),
            self.least_mean.then(|| "least mean distance".into()),
            self.budget.map(|budget| format!("budget {budget}")),
            self.cover.map(|percent| format!("cover {percent}%")),
            self.is_partial().then(|| format!("total weight {}", self.weigh(graph, &[])[1])),
            (self.times != 1).then(|| format!("{} times", self.times)),
            self.then_distance.then(|| "then distance".into()),
            self.total.then(|| "total".into()),
            self.connected.then(|| "connected".into()),
            count(&self.existing, "existing"),
            count(&self.required, "required"),
            count(&self.forbidden, "forbidden"),
            self.targets.as_ref().map(|targets| format!("{} targets", targets.len())),
        ];
        facts.into_iter().flatten().collect()
    }

    /// A flag for each element.
    pub(crate) fn target_flags(&self, graph: &Graph) -> Vec<bool> {
        let count = graph.element_count();
        self.targets
            .as_ref()
            .map_or_else(|| vec![true; count], |targets| crate::cover::selection_of(targets, count))
    }
}
