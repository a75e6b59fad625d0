//! Sites that are there already and come as places. Each becomes a further site, unless it is one of the candidates.

use super::Problem;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::geometry::source::Source;
use crate::geometry::squared;
use crate::model::geography::{Geography, Point, Surface, could_be_degrees, is_known};
use crate::model::graph::Kind;
use crate::model::labels::Labels;
use crate::model::names::{Names, Side};
use crate::model::places::Places;

/// Two positions are one if they differ by less than this share of their coordinates: on the sphere, about a metre.
const SAME_POSITION: f64 = 2e-7;

fn is_same_position(surface: Surface, one: Point, other: Point) -> bool {
    let [one, other] = [one, other].map(|point| surface.in_space(point));
    squared(one, other) <= SAME_POSITION.powi(2) * squared(one, [0.0; 3])
}

impl Problem {
    /// The graph is then no longer linked.
    pub(super) fn add_existing(&mut self, mut existing: Places) -> Result<(), Error> {
        let graph = &self.graph;
        let Some(mut geography) = graph.geography.clone().filter(|_| graph.is_on_map()) else {
            let cause = message!(
                "{} can give positions only beside a table of places; list the names instead",
                Setting::Existing
            );
            return Err(Error::unsupported(cause));
        };
        if geography.surface.is_sphere()
            && existing.surface == Surface::Plane(None)
            && existing.points.iter().all(could_be_degrees)
        {
            existing.take_as_degrees();
        }
        geography.surface = match graph.has_places() {
            true => existing.surface_with(geography.surface, "existing sites")?,
            false if existing.has_positions() => existing.surface,
            false => geography.surface,
        };
        let mut names = Labels::default();
        (0..graph.vertex_count() as u32)
            .try_for_each(|site| names.intern(&graph.name(site)).map(drop))?;
        let mut points = geography.sites.to_vec();
        for (index, &point) in (0..).zip(&existing.points) {
            let name = existing.names.get(index).into_owned();
            let is_here = |&site: &u32| {
                !is_known(&point)
                    || geography
                        .site(site)
                        .is_none_or(|own| is_same_position(geography.surface, own, point))
            };
            let site = match graph.names.find_typed(&name, graph.vertex_count()).filter(is_here) {
                Some(site) => site,
                None => {
                    points.push(point);
                    add_name(&mut names, name, matches!(existing.names, Names::Numbered))?
                }
            };
            self.question.existing.push(site);
        }
        if points.len() > graph.vertex_count() {
            let geography = Geography { sites: points.into(), ..geography };
            self.graph.replace_source(
                Kind::Hyper,
                Side::named(names),
                Source::Map(geography.map()),
            );
            self.graph.geography = Some(geography);
        }
        Ok(())
    }
}

/// A name that is taken, or is just the number of a row, says that its site exists.
fn add_name(names: &mut Labels, name: Vec<u8>, is_number: bool) -> Result<u32, Error> {
    let marked = [&name[..], b" (existing)"].concat();
    let name = if is_number || names.find(&name).is_some() { marked } else { name };
    if names.find(&name).is_some() {
        return Err(Error::new(
            ErrorKind::Malformed,
            message!("another site has the name {} too", Name::quoted(name)),
        ));
    }
    names.intern(&name)
}
