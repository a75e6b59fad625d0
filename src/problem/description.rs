//! What was understood, in the user's terms. It is made from the roles of the columns, and knows no format.

use super::Problem;
use crate::base::diagnostic::Input;
use crate::base::message::{Message, Name, message};
use crate::geometry::source::Source;
use crate::io::roles::{ColumnRole, Roles, TableColumn};
use crate::model::graph::{Graph, Kind};
use crate::model::radius::Threshold;

/// The columns of one role that are named one by one.
const MOST_NAMED: usize = 3;

impl Problem {
    /// What the problem was taken to be, in one line: its counts, and what the columns of its tables mean.
    pub fn describe(&self) -> Message {
        let mut clauses = vec![counts(&self.graph)];
        for (input, roles) in &self.tables {
            let table = TableWords { roles, graph: &self.graph };
            let whose = match input {
                Input::Main => {
                    clauses.splice(1..1, table.clauses());
                    continue;
                }
                Input::Sites if roles.pair.is_some() || roles.has_places => "sites",
                Input::Existing if roles.pair.is_some() || roles.has_places => "existing sites",
                Input::Distances => "distances",
                Input::Costs if is_open(roles) => "costs",
                Input::Weights if is_open(roles) => "weights",
                Input::Demands if is_open(roles) => "demands",
                Input::Vertices if is_open(roles) => "vertices",
                _ => continue,
            };
            let own = table.clauses();
            clauses
                .extend((!own.is_empty()).then(|| {
                    message!("in the table of {}, {}", whose, Message::joined(own, ", "))
                }));
        }
        let existing = self.question.open_sites(&[]).len();
        clauses.extend(
            (existing > 0)
                .then(|| message!("{} already", counted(existing, "site exists", "sites exist"))),
        );
        if matches!(&self.graph.source, Source::Network(streets) if streets.has_places_apart()) {
            let way = if self.is_towards_sites { "to" } else { "from" };
            let title = self
                .graph
                .titles
                .distance
                .as_ref()
                .map(|title| message!(", by their {}", Name::quoted(title)));
            clauses.push(message!("trips run along the streets {} the sites{}", way, title));
        }
        let sought = if self.question.least_mean { "mean distance" } else { "radius" };
        if self.question.open_radius().is_some() && self.graph.threshold.is_none() {
            clauses.push(message!("the least {} is sought, in steps", sought));
        }
        clauses.extend(self.graph.threshold.map(|threshold| match threshold {
            Threshold::Open => message!("the least {} is sought", sought),
            Threshold::Radius(radius) => message!("the radius is {}", radius.to_string()),
            Threshold::AtLeast(least) => {
                message!("a score of at least {} counts", least.to_string())
            }
        }));
        Message::joined(clauses, "; ")
    }

    /// Whether titles or a default have said what a table holds, and not the caller. The [description](Self::describe) is
    /// then worth showing.
    pub fn is_guessed(&self) -> bool {
        self.tables.iter().any(|(input, roles)| match input {
            Input::Main => !self.is_layout_given,
            Input::Sites => roles.pair.is_some() || roles.has_places,
            Input::Distances => true,
            _ => is_open(roles),
        })
    }
}

/// Whether a table beside the main input has more columns than it needs.
fn is_open(roles: &Roles) -> bool {
    roles.columns.iter().any(|column| column.role == ColumnRole::Unused)
}

fn counted(count: usize, one: &str, several: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

fn counts(graph: &Graph) -> Message {
    let sets = graph.vertex_count();
    let elements = graph.element_count();
    let is_directed = graph.kind == Kind::Directed;
    let network = |edges: usize| {
        let edges = if is_directed {
            counted(edges, "arc", "arcs")
        } else {
            counted(edges, "edge", "edges")
        };
        message!("{} and {}", counted(sets, "vertex", "vertices"), edges)
    };
    let places = counted(elements, "place", "places");
    match &graph.source {
        Source::Network(roads) if !roads.has_places_apart() => {
            network(roads.arcs.count() / if is_directed { 1 } else { 2 })
        }
        _ if graph.has_distances() && graph.is_hypergraph() => {
            message!("{} and {}", places, counted(sets, "site", "sites"))
        }
        _ if graph.has_distances() => places.into(),
        _ if graph.is_hypergraph() => message!(
            "{} and {}",
            counted(sets, "set", "sets"),
            counted(elements, "element", "elements")
        ),
        _ => network(graph.edge_count()),
    }
}

struct TableWords<'a> {
    roles: &'a Roles,
    graph: &'a Graph,
}

impl TableWords<'_> {
    fn clauses(&self) -> Vec<Message> {
        let holding = |role: ColumnRole, what: &str| {
            self.columns(role).map(|columns| message!("the {} are in {}", what, columns))
        };
        let unused = self.columns(ColumnRole::Unused);
        let all = [
            self.coordinates()
                .or_else(|| self.ends())
                .or_else(|| self.sides())
                .or_else(|| self.matrix()),
            holding(ColumnRole::Names, "names").filter(|_| !self.has_index()),
            holding(ColumnRole::Cost, "costs"),
            holding(ColumnRole::Weight, "weights"),
            holding(ColumnRole::Demand, "demands"),
            unused.map(|columns| message!("not used: {}", columns)),
        ];
        all.into_iter().flatten().collect()
    }

    /// Whether the names stand in a first column without a title, as in a DataFrame.
    fn has_index(&self) -> bool {
        self.roles
            .columns
            .first()
            .is_some_and(|first| first.role == ColumnRole::Names && first.title.is_none())
    }

    fn column(column: &TableColumn) -> Message {
        match &column.title {
            Some(title) => Name::quoted(title).into(),
            None => message!("column {}", column.number),
        }
    }

    /// Those of a role, if there are any.
    fn columns(&self, role: ColumnRole) -> Option<Message> {
        let all: Vec<_> = self.roles.columns.iter().filter(|column| column.role == role).collect();
        match all[..] {
            [] => None,
            [first, .., last] if all.len() > MOST_NAMED => Some(message!(
                "{} columns from {} to {}",
                all.len(),
                Self::column(first),
                Self::column(last)
            )),
            _ => Some(Message::joined(all.into_iter().map(Self::column), " and ")),
        }
    }

    fn pair(&self, role: ColumnRole) -> Option<[Message; 2]> {
        let [first, second] = self
            .roles
            .pair?
            .map(|at| self.roles.columns.get(at).filter(|column| column.role == role));
        Some([first?, second?].map(Self::column))
    }

    /// The word for the values, if there are any.
    fn measure(&self) -> Option<&'static str> {
        self.graph.threshold.map(|threshold| threshold.value_kind().noun())
    }

    fn coordinates(&self) -> Option<Message> {
        let is_sphere = self.graph.geography.as_ref()?.surface.is_sphere();
        let Some([first, second]) = self.pair(ColumnRole::Coordinate) else {
            let surface = if is_sphere { "as latitude and longitude" } else { "in the plane" };
            return self
                .columns(ColumnRole::Coordinate)
                .map(|column| message!("{} has the positions, {}", column, surface));
        };
        Some(match is_sphere {
            true => message!("{} is the latitude and {} the longitude", second, first),
            false => message!("{} and {} are coordinates in the plane", first, second),
        })
    }

    fn ends(&self) -> Option<Message> {
        let Some([from, to]) = self.pair(ColumnRole::Ends) else {
            return self
                .columns(ColumnRole::Ends)
                .map(|_| "each row has a vertex and its neighbours".into());
        };
        let pair = if self.graph.kind == Kind::Directed {
            message!("from {} to {}", from, to)
        } else {
            message!("between {} and {}", from, to)
        };
        Some(match (self.columns(ColumnRole::Value), &self.graph.source) {
            (Some(value), Source::Network(_)) => message!(
                "{} is the length of the edge {}, and lengths add up along paths",
                value,
                pair
            ),
            (Some(value), _) if self.graph.has_distances() => {
                message!("{} is the distance {}, and two trips do not add up to one", value, pair)
            }
            (Some(value), _) => message!("{} is the score of the edge {}", value, pair),
            (None, _) => message!("each row is an edge {}", pair),
        })
    }

    fn sides(&self) -> Option<Message> {
        let sets = self.columns(ColumnRole::Sets);
        let elements = self.columns(ColumnRole::Elements);
        let Some(sets) = sets else {
            return elements
                .map(|elements| message!("each row is a set, with its elements in {}", elements));
        };
        let Some(elements) = elements else {
            return Some(message!("each row is an element, with its sets in {}", sets));
        };
        Some(match (self.columns(ColumnRole::Value), self.measure()) {
            (Some(value), _) if self.graph.has_distances() => message!(
                "{} is the distance from the site in {} to the place in {}",
                value,
                sets,
                elements
            ),
            (Some(value), Some(measure)) => message!(
                "{} is the {} of the set in {} for the element in {}",
                value,
                measure,
                sets,
                elements
            ),
            (Some(value), None) => message!(
                "the set in {} covers the element in {}, unless {} is 0",
                sets,
                elements,
                value
            ),
            (None, _) => message!("the set in {} covers the elements in {}", sets, elements),
        })
    }

    fn matrix(&self) -> Option<Message> {
        let entries = self.columns(ColumnRole::Entries)?;
        let (set, element) = if self.graph.has_distances() {
            ("a site", "a place")
        } else {
            ("a set", "an element")
        };
        let sides = match (self.graph.is_hypergraph(), self.roles.are_rows_sets) {
            (false, _) if self.graph.geography.is_none() => {
                "the rows and the columns are the same vertices".into()
            }
            (_, true) => message!("each row is {} and each column {}", set, element),
            (_, false) => message!("each row is {} and each column {}", element, set),
        };
        let what = self.measure().map_or("entries".into(), |measure| format!("{measure}s"));
        Some(message!("{}, with the {} in {}", sides, what, entries))
    }
}
