//! What is asked about a graph, beyond the plain problem.

use super::check::Checker;
use super::cost::Cost;
use super::graph::Graph;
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
    /// Whether no vertex of the set may dominate another, nor an existing site.
    pub independent: bool,
    /// The vertices that must be in the set.
    pub required: Vec<u32>,
    /// The vertices that must not.
    pub forbidden: Vec<u32>,
    /// The only vertices, or hyperedges, that need to be dominated. `None` for all.
    pub targets: Option<Vec<u32>>,
    /// Each element is covered by this many different vertices; 1 unless changed.
    pub times: u32,
    /// The same for each element on its own, in place of [`times`](Self::times). With 0 it needs none.
    pub demands: Option<Vec<u32>>,
    /// Whether a vertex of the set needs no others, whatever it demands. With [`times`](Self::times) that is k-domination.
    pub exempt_chosen: bool,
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

impl Default for Question {
    fn default() -> Self {
        Self {
            distance: 1,
            total: false,
            connected: false,
            independent: false,
            required: Vec::new(),
            forbidden: Vec::new(),
            targets: None,
            times: 1,
            demands: None,
            exempt_chosen: false,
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
    /// The [extensions](Self::extensions) that leave it a question of the least cost, without a connection.
    pub(crate) const OF_LEAST_COST: &[Setting] =
        &[Setting::Times, Setting::Demands, Setting::ExemptChosen, Setting::Independent];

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

    /// Sets [`independent`](Self::independent).
    #[must_use]
    pub fn with_independent(mut self, independent: bool) -> Self {
        self.independent = independent;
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

    /// Sets [`demands`](Self::demands).
    #[must_use]
    pub fn with_demands(mut self, demands: impl IntoIterator<Item = u32>) -> Self {
        self.demands = Some(demands.into_iter().collect());
        self
    }

    /// Sets [`exempt_chosen`](Self::exempt_chosen).
    #[must_use]
    pub fn with_exempt_chosen(mut self, exempt_chosen: bool) -> Self {
        self.exempt_chosen = exempt_chosen;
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

    /// How many sets an element asks for, if it is a target.
    pub(crate) fn demand(&self, element: u32) -> u32 {
        self.demands.as_ref().map_or(self.times, |demands| demands[element as usize])
    }

    /// It is at least 1.
    pub(crate) fn largest_demand(&self) -> u32 {
        self.demands
            .as_ref()
            .map_or(self.times, |demands| demands.iter().copied().fold(1, u32::max))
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
            (self.demands.is_some(), Setting::Demands),
            (self.exempt_chosen, Setting::ExemptChosen),
            (self.independent, Setting::Independent),
            (self.then_distance, Setting::ThenDistance),
        ];
        all.into_iter().filter_map(|(is_set, name)| is_set.then_some(name))
    }

    /// A warning about what [`skip_unreachable`](Self::skip_unreachable) leaves out, beyond the elements that no set holds.
    pub(crate) fn left_out(&self, graph: &Graph) -> Option<Message> {
        let strict = self.skip_unreachable.then(|| self.clone().with_skip_unreachable(false))?;
        let checker = Checker::new(graph, &strict);
        let mut short = checker.short(&checker.allowed());
        short.retain(|own| graph.unreachable.binary_search(&own.element).is_err());
        let count = short.len();
        let name = graph.named_element(short.first()?.element);
        Some(match self.largest_demand() {
            2.. if self.demands.is_some() => message!(
                "fewer sets than they demand reach {} of the elements, such as {}; they get all that do",
                count,
                name
            ),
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
            match self.demands {
                Some(_) => Some(format!("demands of up to {}", self.largest_demand())),
                None => (self.times != 1).then(|| format!("{} times", self.times)),
            },
            self.exempt_chosen.then(|| "chosen ones exempt".into()),
            self.independent.then(|| "independent".into()),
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

    /// For each element, whether it asks for any set.
    pub(crate) fn target_flags(&self, graph: &Graph) -> Vec<bool> {
        let count = graph.element_count();
        let mut flags = match &self.targets {
            Some(targets) => crate::cover::selection_of(targets, count),
            None => vec![true; count],
        };
        for (flag, &demand) in flags.iter_mut().zip(self.demands.iter().flatten()) {
            *flag &= demand > 0;
        }
        flags
    }
}
