//! Which settings of a question do not go with each other, or with its graph.

use super::cost::Cost;
use super::graph::{Graph, Kind};
use super::question::Question;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Message, message};
use crate::base::setting::Setting;

/// Why a question cannot be asked.
enum SettingClash {
    With(Setting, Setting),
    WithPartial(Setting),
    NeedsGraph(Setting),
    NeedsOneTable(Setting),
    NeedsDistances(Setting),
    LacksBudget(Setting),
    Range(Setting, &'static str),
}

impl SettingClash {
    fn message(self) -> Message {
        match self {
            Self::With(one, other) => message!("{} does not work with {}", one, other),
            Self::WithPartial(one) => {
                message!("{} or {}", Self::With(one, Setting::Budget).message(), Setting::Cover)
            }
            Self::NeedsGraph(one) => {
                message!("{} needs a graph, not a hitting set or set cover", one)
            }
            Self::NeedsOneTable(one) => message!(
                "{} needs each site to be one of the places; list their names, and not their positions, in {} and {}",
                one,
                Setting::Sites,
                Setting::Existing
            ),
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

impl Question {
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
        if self.demands.as_ref().is_some_and(|demands| demands.len() != graph.element_count()) {
            let cause = format!("expected {} demands, one for each element", graph.element_count());
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        let multiple = if self.demands.is_some() { Setting::Demands } else { Setting::Times };
        let is_multiple = self.largest_demand() > 1;
        let is_hyper = graph.kind == Kind::Hyper;
        let has_distance = self.distance != 1;
        let has_threshold = graph.threshold.is_some() && !graph.has_open_radius();
        let threshold = if graph.radius().is_some() { Setting::Radius } else { Setting::AtLeast };
        let has_lengths = graph.has_lengths();
        let is_open = self.open_radius().is_some();
        let goal = self.open_radius().unwrap_or(Setting::LeastRadius);
        let clashes = [
            (self.least_radius && self.least_mean, SettingClash::With(goal, Setting::LeastMean)),
            (is_open && has_threshold, SettingClash::With(goal, threshold)),
            (is_open && has_distance, SettingClash::With(goal, Setting::Distance)),
            (is_open && self.connected, SettingClash::With(goal, Setting::Connected)),
            (is_open && self.cover.is_some(), SettingClash::With(goal, Setting::Cover)),
            (is_open && self.budget.is_none(), SettingClash::LacksBudget(goal)),
            (is_open && !has_lengths, SettingClash::NeedsDistances(goal)),
            (
                self.then_distance && !has_lengths && has_threshold,
                SettingClash::With(Setting::ThenDistance, threshold),
            ),
            (
                self.then_distance && !has_lengths,
                SettingClash::NeedsDistances(Setting::ThenDistance),
            ),
            (is_hyper && has_distance, SettingClash::NeedsGraph(Setting::Distance)),
            (is_hyper && self.total, SettingClash::NeedsGraph(Setting::Total)),
            (is_hyper && self.connected, SettingClash::NeedsGraph(Setting::Connected)),
            (
                self.connected && graph.kind == Kind::Directed,
                SettingClash::With(Setting::Connected, Setting::Directed),
            ),
            (
                self.connected && has_distance,
                SettingClash::With(Setting::Connected, Setting::Distance),
            ),
            (
                self.connected && self.targets.is_some(),
                SettingClash::With(Setting::Connected, Setting::Targets),
            ),
            (
                self.connected && (is_multiple || self.demands.is_some()),
                SettingClash::With(Setting::Connected, multiple),
            ),
            (self.connected && self.is_partial(), SettingClash::WithPartial(Setting::Connected)),
            (is_multiple && self.is_partial(), SettingClash::WithPartial(multiple)),
            (
                self.budget.is_some() && self.cover.is_some(),
                SettingClash::With(Setting::Budget, Setting::Cover),
            ),
            (self.times == 0, SettingClash::Range(Setting::Times, "at least 1")),
            (
                self.cover > Some(Cost::from(100)),
                SettingClash::Range(Setting::Cover, "at most 100%"),
            ),
            (
                has_distance && graph.radius().is_some(),
                SettingClash::With(Setting::Distance, Setting::Radius),
            ),
        ];
        let clash = clashes.into_iter().find(|(applies, _)| *applies).map(|(_, clash)| clash);
        match self.clash_among_vertices(graph).or(clash) {
            Some(clash) => Err(Error::unsupported(clash.message())),
            None => Ok(()),
        }
    }

    /// Independence and exemptions are about vertices that are both sets and elements, and only about the least cost.
    fn clash_among_vertices(&self, graph: &Graph) -> Option<SettingClash> {
        let exemption = self.exempt_chosen.then_some(Setting::ExemptChosen);
        let own = self.independent.then_some(Setting::Independent).or(exemption)?;
        if graph.kind == Kind::Hyper {
            return Some(if graph.is_on_map() {
                SettingClash::NeedsOneTable(own)
            } else {
                SettingClash::NeedsGraph(own)
            });
        }
        let other = self.extensions().find(|setting| !Self::OF_LEAST_COST.contains(setting));
        other.or(self.total.then_some(Setting::Total)).map(|other| SettingClash::With(own, other))
    }
}
