//! Which side of a table of distances has the sites. Titles declare that first, and else the names do, if they fit in
//! just one way.

use super::travel::{Trip, TripDirection};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::message::{Name, message};
use crate::base::setting::Setting;
use crate::cover::selection_of;
use crate::io::context::Findings;
use crate::io::formats::distances::Trips;
use crate::io::roles::ColumnRole;
use crate::io::table::titles::Relation;
use crate::model::names::Side;

/// One side of the table, held against the sites or the places.
struct Matched {
    /// The site or place of each of its names.
    indices: Vec<Option<u32>>,
    unknown: Option<Name>,
    /// A site or place that has no row.
    unlisted: Option<Name>,
}

impl Matched {
    fn of(own: &Side, known: &Side) -> Self {
        let find = |name: &[u8]| known.names.find_typed(name, known.count);
        let spellings = own.names.other_spellings();
        let index = |at: u32| find(&own.names.get(at)).or_else(|| find(spellings.get(&at)?));
        let indices: Vec<Option<u32>> = (0..own.count as u32).map(index).collect();
        let has_row =
            selection_of(&indices.iter().flatten().copied().collect::<Vec<_>>(), known.count);
        Self {
            unknown: indices
                .iter()
                .position(Option::is_none)
                .map(|at| Name::quoted(own.names.get(at as u32))),
            unlisted: has_row
                .iter()
                .position(|&has_row| !has_row)
                .map(|at| Name::quoted(known.names.get(at as u32))),
            indices,
        }
    }

    fn known(&self) -> usize {
        self.indices.iter().flatten().count()
    }
}

/// One way to read the table.
struct Way {
    are_sites_first: bool,
    /// The sites, and the places.
    sides: [Matched; 2],
}

impl Way {
    /// The veto of an unknown name while a known one has no row, as that is what a misspelling gives.
    fn check(&self) -> Result<(), Error> {
        for (side, noun) in self.sides.iter().zip(["site", "place"]) {
            let Some((unknown, unlisted)) = side.unknown.clone().zip(side.unlisted.clone()) else {
                continue;
            };
            let advice = (side.known() == 0).then(|| {
                let names = if noun == "site" {
                    message!("{} and {} say", Setting::Sites, Setting::SiteNames)
                } else {
                    message!("{} says", Setting::Names)
                };
                message!("; no pair is known, and {} where the names are", names)
            });
            let cause = message!(
                "{} is no {}, while the {} {} has no distance; if they are one, write them alike{}",
                unknown,
                noun,
                noun,
                unlisted,
                advice
            );
            return Err(Error::new(ErrorKind::Malformed, cause));
        }
        Ok(())
    }

    fn is_whole(&self) -> bool {
        self.sides.iter().all(|side| side.unknown.is_none())
    }
}

/// The pairs of a site and a place, each with its distance. `are_same` says that every place is a site, and no other.
pub(super) fn resolve(
    trips: Trips,
    known: [&Side; 2],
    are_same: bool,
    direction: Option<TripDirection>,
    findings: &mut Findings,
) -> Result<Vec<Trip>, Error> {
    let Trips { pairs, relation } = trips;
    let way = |are_sites_first: bool| {
        let own = if are_sites_first {
            [&pairs.sets, &pairs.elements]
        } else {
            [&pairs.elements, &pairs.sets]
        };
        Way { are_sites_first, sides: [0, 1].map(|side| Matched::of(own[side], known[side])) }
    };
    let preferred =
        way(direction != Some(TripDirection::TowardsSites) || relation == Some(Relation::Cover));
    let other = way(!preferred.are_sites_first);
    let is_declared = direction.is_some() || relation.is_some();
    let pairs_known = |way: &Way| way.sides[0].known() * way.sides[1].known();
    let way = match (preferred.check(), other.check()) {
        _ if are_same || relation == Some(Relation::Cover) => preferred,
        (Ok(()), Ok(())) if preferred.is_whole() != other.is_whole() && direction.is_none() => {
            if preferred.is_whole() {
                preferred
            } else {
                other
            }
        }
        (Ok(()), Ok(())) if !is_declared => {
            return Err(Error::new(
                ErrorKind::Ambiguous,
                "the names of the sites and of the places fit both ways",
            )
            .offer([Setting::FromSites.alone()], "the sites are in the first column of names")
            .offer([Setting::TowardsSites.alone()], "the places are"));
        }
        (Err(_), Ok(())) => other,
        (Err(_), Err(_)) if pairs_known(&other) > pairs_known(&preferred) => other,
        _ => preferred,
    };
    way.check()?;
    if let Some(name) = way.sides.iter().find_map(|side| side.unknown.clone()) {
        let count: usize = way.sides.iter().map(|side| side.indices.len() - side.known()).sum();
        let warning = message!(
            "{} of its names are no site or no place and are left out, such as {}",
            count,
            name
        );
        findings.diagnostics.push(Diagnostic::ignored(warning));
    }
    if !way.are_sites_first {
        findings.roles.are_rows_sets = false;
        for column in &mut findings.roles.columns {
            column.role = match column.role {
                ColumnRole::Sets => ColumnRole::Elements,
                ColumnRole::Elements => ColumnRole::Sets,
                role => role,
            };
        }
    }
    let [sites, places] = &way.sides;
    let resolved = |(&[second, first], &distance): (&[u32; 2], &f64)| {
        let [site, place] = if way.are_sites_first { [first, second] } else { [second, first] };
        Some(([sites.indices[site as usize]?, places.indices[place as usize]?], distance))
    };
    let distances = pairs.values.as_ref().map_or(&[][..], |values| &values.numbers);
    let found: Vec<Trip> =
        pairs.pairs.as_slice().iter().zip(distances).filter_map(resolved).collect();
    if found.iter().all(|(_, distance)| distance.is_nan()) {
        return Err(Error::new(
            ErrorKind::Malformed,
            "no pair of a site and a place has a distance",
        ));
    }
    Ok(found)
}
