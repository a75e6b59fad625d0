//! What an answer achieves, as the title of its map.

use crate::base::words::significant;
use crate::model::check::Checker;
use crate::model::graph::Graph;
use crate::model::question::Question;
use crate::model::radius::Radius;

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What the weights count, as far as their title tells.
fn weight_noun(graph: &Graph) -> String {
    let title = graph.titles.weight.as_deref().unwrap_or("weight").to_lowercase();
    let is_people = title.starts_with("pop") || title.contains("population");
    let is_word =
        title.chars().all(|letter| letter.is_alphabetic() || letter == ' ' || letter == '_');
    match (is_people, is_word) {
        (true, _) => "population".into(),
        (false, true) => title.replace('_', " "),
        (false, false) => "weight".into(),
    }
}

/// Such as "1.5 km", or with the title of the distances "a travel time of 210".
fn length_in_words(graph: &Graph, Radius { value, unit }: Radius) -> String {
    match (unit, &graph.titles.distance) {
        _ if graph.threshold.is_none() => {
            format!("{} step{}", significant(value, 10), if value == 1.0 { "" } else { "s" })
        }
        (Some(("m", _)), _) if value >= 1000.0 => format!("{} km", significant(value / 1000.0, 6)),
        (Some((unit, _)), _) => format!("{} {unit}", significant(value, 6)),
        (None, Some(title)) => {
            format!("a {} of {}", title.replace('_', " "), significant(value, 7))
        }
        (None, None) => significant(value, 7).to_string(),
    }
}

impl Question {
    /// What these distinct vertices achieve, such as "10 sites reach 84% of the population within 1.5 km".
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn describe_reach(&self, graph: &Graph, vertices: &[u32]) -> String {
        let existing = self.open_sites(vertices).len() - vertices.len();
        let sites = match existing {
            0 => counted(vertices.len(), "site"),
            _ => format!("{} new and {}", vertices.len(), counted(existing, "existing site")),
        };
        let verb = if vertices.len() + existing == 1 { "reaches" } else { "reach" };
        let strict = self.clone().with_skip_unreachable(false);
        let checker = Checker::new(graph, &strict);
        let counts = checker.counts(vertices);
        let met: Vec<u32> = (0..)
            .zip(counts)
            .map(|(place, count)| u32::from(count >= self.demand(place)))
            .collect();
        let [covered, total] =
            [checker.weight_of(&met), checker.total_weight()].map(|own| graph.as_weight(own));
        // Rounded down, so that 100% means all. Near the ends it has a decimal.
        let percent = 100.0 * covered.share_of(total) + 1e-9;
        let percent = if (1.0..99.0).contains(&percent) {
            percent.floor()
        } else {
            (10.0 * percent).floor() / 10.0
        };
        let whole = match (graph.weights.is_some(), covered == total) {
            (true, true) => format!("all of the {}", weight_noun(graph)),
            (true, false) => format!("{percent}% of the {}", weight_noun(graph)),
            (false, true) => format!("all {total} places"),
            (false, false) => format!("{covered} of {total} places"),
        };
        let times = match self.largest_demand() {
            2.. if self.demands.is_some() => " as often as needed".into(),
            1 => String::new(),
            2 => " twice".into(),
            times => format!(" {times} times"),
        };
        let steps =
            graph.threshold.is_none().then(|| Radius { value: self.distance.into(), unit: None });
        let reach = if self.least_mean {
            let unit = Radius::METRES.filter(|_| !graph.length_unit().is_empty());
            let mean = self
                .mean_distance(graph, vertices)
                .map(|value| Radius { value: significant(value, 4), unit });
            mean.map(|mean| format!(", at {} on average", length_in_words(graph, mean)))
        } else {
            let radius = self.radius(graph, vertices).or(graph.radius()).or(steps);
            radius.map(|radius| format!(" within {}", length_in_words(graph, radius)))
        };
        format!("{sites} {verb} {whole}{times}{}", reach.unwrap_or_default())
    }
}
