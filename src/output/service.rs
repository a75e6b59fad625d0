//! The two tables of who serves whom: the assignment with a row for each element, and the summary with one for each site.

use std::io::{self, Write};

use super::table::{self, Cell, OutputRow, TableFormat};
use crate::model::assignment::Assignment;
use crate::model::graph::Graph;
use crate::model::question::Question;
use crate::model::summary::SiteSummary;

/// The word for the values of an assignment.
fn noun(graph: &Graph) -> &'static str {
    graph.threshold.map_or("distance", |threshold| threshold.value_kind().noun())
}

fn length(value: Option<f64>) -> Cell<'static> {
    value.map_or(Cell::Empty, Cell::Length)
}

impl Question {
    /// Writes [`assign`](Self::assign), with the columns `element`, `set`, `distance` (or `score`), `count`, `nearest_set`
    /// and `nearest_distance`. A further one has the `count_limit`, if there is one.
    ///
    /// # Errors
    /// If `out` fails.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn write_assignment_as(
        &self,
        format: TableFormat,
        graph: &Graph,
        vertices: &[u32],
        out: impl Write,
    ) -> io::Result<()> {
        let geography = graph.geography.as_ref();
        let all = self.assign(graph, vertices);
        let name = |set: Option<u32>| set.map_or(Cell::Empty, |set| Cell::Name(graph.name(set)));
        let nearest = format!("nearest_{}", noun(graph));
        let mut titles = vec!["element", "set", noun(graph), "count", "nearest_set", &nearest];
        titles.extend(all.first().and_then(|own| own.count_limit).map(|_| "count_limit"));
        let row = |(element, own): (u32, Assignment)| {
            let mut cells = vec![
                Cell::Name(graph.element_name(element)),
                name(own.set),
                length(own.distance),
                Cell::Count(own.count as usize),
                name(own.nearest_set),
                length(own.nearest_distance),
            ];
            cells.extend(own.count_limit.map(|limit| Cell::Count(limit as usize)));
            OutputRow { position: geography.and_then(|all| all.place(element)), cells }
        };
        table::write(
            format,
            geography.map(|all| all.surface),
            &titles,
            (0..).zip(all).map(row),
            out,
        )
    }

    /// Writes [`summarise`](Self::summarise), with the columns `site`, `status`, `lat` and `lon` (or `x` and `y`) if the
    /// graph has places, `places`, `weight`, `mean_distance`, `largest_distance`, `lost_weight` and `cost`.
    ///
    /// # Errors
    /// If `out` fails.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn write_summary_as(
        &self,
        format: TableFormat,
        graph: &Graph,
        vertices: &[u32],
        out: impl Write,
    ) -> io::Result<()> {
        let geography =
            graph.geography.as_ref().filter(|own| graph.has_places() || own.site(0).is_some());
        let axes: &[&str] = geography
            .map_or(&[], |own| if own.surface.is_sphere() { &["lat", "lon"] } else { &["x", "y"] });
        let [mean, largest] = ["mean", "largest"].map(|word| format!("{word}_{}", noun(graph)));
        let titles = [
            &["site", "status"],
            axes,
            &["places", "weight", &mean, &largest, "lost_weight", "cost"],
        ]
        .concat();
        let row =
            |own: SiteSummary| {
                let position = geography.and_then(|all| all.site(own.site));
                let status: &[u8] = if own.is_existing { b"existing" } else { b"new" };
                let mut cells = vec![Cell::Name(graph.name(own.site)), Cell::Name(status.into())];
                cells.extend((0..axes.len()).map(|axis| {
                    position.map_or(Cell::Empty, |point| Cell::Coordinate(point[axis]))
                }));
                cells.extend([
                    Cell::Count(own.places),
                    Cell::Amount(own.weight),
                    length(own.mean_distance),
                    length(own.largest_distance),
                    Cell::Amount(own.lost_weight),
                    Cell::Amount(own.cost),
                ]);
                OutputRow { position, cells }
            };
        table::write(
            format,
            geography.map(|all| all.surface),
            &titles,
            self.summarise(graph, vertices).into_iter().map(row),
            out,
        )
    }
}
