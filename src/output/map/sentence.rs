//! What an answer achieves, as the title of its map.

use crate::base::words::significant;
use crate::model::graph::Graph;
use crate::model::question::Question;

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
        let [covered, total] = self.clone().with_skip_unreachable(false).weigh(graph, vertices);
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
        let reach = match (self.radius(graph, vertices).or(graph.radius()), graph.threshold) {
            (Some(radius), Some(_)) => match (radius.unit, &graph.titles.distance) {
                (Some(("m", _)), _) if radius.value >= 1000.0 => {
                    format!(" within {} km", significant(radius.value / 1000.0, 6))
                }
                (Some((unit, _)), _) => format!(" within {} {unit}", significant(radius.value, 6)),
                (None, Some(title)) => format!(
                    " within a {} of {}",
                    title.replace('_', " "),
                    significant(radius.value, 7)
                ),
                (None, None) => format!(" within {}", significant(radius.value, 7)),
            },
            (None, Some(_)) => String::new(),
            (steps, None) => format!(
                " within {}",
                counted(steps.map_or(self.distance as usize, |own| own.value as usize), "step")
            ),
        };
        format!("{sites} {verb} {whole}{reach}")
    }
}
