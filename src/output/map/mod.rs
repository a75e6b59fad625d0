//! The map: the streets, the places in the colours of the sites that serve them, and those sites.

mod marks;
mod page;
mod sentence;

use fxhash::FxHashMap;

use super::as_text;
use super::svg::{BLUE, GREY, Svg, WIDTH, round_step};
use crate::model::geography::EARTH;
use crate::model::geography::{Geography, Point, is_known};
use crate::model::graph::Graph;
use crate::model::question::Question;
use crate::model::radius::Radius;
use marks::{DotStyle, INK, PALETTE, SiteMark};
use page::{Page, SIDE, Spot, TOP};

const BOTTOM: f64 = 120.0;
const LEGEND: f64 = 158.0;
/// Up to so many sites have a mark and a name of their own, and up to so many have that written on the map.
const MOST_MARKS: usize = 3000;
const MOST_LABELS: usize = 40;
const LONGEST_NAME: usize = 40;
/// The areas of places follow their weights, in so many steps of width, and between these shares of the mean width.
const WIDTH_STEPS: f64 = 4.0;
const WIDTHS: [f64; 2] = [0.25, 3.0];
const UNCOVERED: &str = "#cc3311";
const REACH: &str = "#dcebf5";

/// The width of each of so many dots.
fn dot_width(count: usize) -> f64 {
    (500.0 / (count as f64).sqrt()).clamp(3.0, 18.0)
}

/// For each site, the colour whose nearest earlier site is farthest from it.
fn colours(spots: &[Spot]) -> Vec<usize> {
    let mut colours: Vec<usize> = Vec::new();
    for (index, [x, y]) in spots.iter().enumerate() {
        let mut nearest = [f64::INFINITY; PALETTE.len()];
        for (&colour, other) in
            colours.iter().zip(spots).take(if spots.len() > MOST_MARKS { 0 } else { index })
        {
            nearest[colour] = nearest[colour].min((x - other[0]).powi(2) + (y - other[1]).powi(2));
        }
        let turn =
            (0..PALETTE.len()).map(|step| (index + PALETTE.len() - 1 - step) % PALETTE.len());
        colours
            .push(turn.max_by(|&one, &other| nearest[one].total_cmp(&nearest[other])).unwrap_or(0));
    }
    colours
}

struct Drawing<'a> {
    graph: &'a Graph,
    geography: &'a Geography,
    page: Page,
    svg: Svg,
    /// Where the legend goes on.
    legend_end: f64,
}

impl Question {
    /// Draws the places of `graph`, these sites and whom they serve as SVG, with a scale and `title`, which may have a second
    /// line. `None` unless the graph [has places](Graph::has_places).
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn draw_map(&self, graph: &Graph, vertices: &[u32], title: &str) -> Option<String> {
        let geography = graph.geography.as_ref().filter(|_| graph.has_places())?;
        // Only straight lines reach a disc.
        let reach = self.radius(graph, vertices).or(graph.radius()).filter(|_| graph.is_on_map());
        let (unit, metres) = reach.and_then(|radius| radius.unit).unwrap_or(("m", 1.0));
        let page = Page::new(geography, EARTH / metres, reach.map_or(0.0, |radius| radius.value));
        let svg = Svg::new(page.bottom + BOTTOM, title);
        let mut drawing = Drawing { graph, geography, page, svg, legend_end: SIDE + 10.0 };

        let open = self.open_sites(vertices);
        let placed: Vec<(usize, Point)> = open
            .iter()
            .enumerate()
            .filter_map(|(index, &site)| Some((index, geography.site(site)?)))
            .collect();
        let spots: Vec<Spot> = placed.iter().map(|&(_, point)| drawing.page.spot(point)).collect();
        let mark = |((&(index, _), &spot), colour): ((&(usize, Point), &Spot), usize)| SiteMark {
            spot,
            name: as_text(&graph.name(open[index])).chars().take(LONGEST_NAME).collect(),
            colour: PALETTE[colour],
            is_existing: index >= vertices.len(),
        };
        let sites: Vec<SiteMark> =
            placed.iter().zip(&spots).zip(colours(&spots)).map(mark).collect();
        let colour_of = placed
            .iter()
            .zip(&sites)
            .map(|(&(index, _), site)| (open[index], site.colour))
            .collect();

        drawing.site_legend("chosen site", false);
        if open.len() > vertices.len() {
            drawing.site_legend("existing site", true);
        }
        drawing.background(reach, placed.iter().map(|&(_, point)| point));
        drawing.places(self, vertices, &colour_of);
        drawing.sites(&sites);
        drawing.scale(if geography.surface.is_sphere() { unit } else { "" });
        Some(drawing.svg.finish())
    }
}

impl Drawing<'_> {
    /// Writes the next entry of the legend, and returns where its mark goes.
    fn legend(&mut self, meaning: &str) -> Spot {
        let x = self.legend_end;
        self.svg.text([x + 24.0, LEGEND], r#"font-size="26""#, meaning);
        self.legend_end += 65.0 + 14.5 * meaning.chars().count() as f64;
        [x, LEGEND - 9.0]
    }

    fn site_legend(&mut self, meaning: &str, is_existing: bool) {
        let spot = self.legend(meaning);
        marks::site(
            &mut self.svg,
            &SiteMark { spot, name: String::new(), colour: "white", is_existing },
            11.0,
        );
    }

    fn dot_legend(&mut self, meaning: &str, colour: &'static str, width: u32) {
        let spot = self.legend(meaning);
        marks::dots(&mut self.svg, vec![(DotStyle { width, colour }, spot)]);
    }

    /// The reach of the sites and the streets, cut off at the edge of the drawing.
    fn background(&mut self, reach: Option<Radius>, sites: impl ExactSizeIterator<Item = Point>) {
        let Self { page, svg, .. } = self;
        svg.add(format_args!(r#"<clipPath id="frame"><rect y="{TOP}" width="{WIDTH}" height="{:.1}"/></clipPath><g clip-path="url(#frame)">"#, page.bottom - TOP));
        match reach.map(|radius| (page.scale * radius.value).min(10.0 * WIDTH)) {
            Some(radius) if sites.len() > MOST_MARKS => {
                let style = DotStyle { width: (20.0 * radius) as u32, colour: REACH };
                marks::dots(svg, sites.map(|site| (style, page.spot(site))).collect());
            }
            Some(radius) => {
                svg.add(format_args!(r#"<g fill="{BLUE}" fill-opacity=".06" stroke="{BLUE}" stroke-opacity=".3" stroke-width="1.5">"#));
                for site in sites {
                    let [x, y] = page.spot(site);
                    let (stretch, angle) = page.stretch(site);
                    svg.add(format_args!(r#"<ellipse rx="{radius:.1}" ry="{:.1}" transform="translate({x:.0} {y:.0})rotate({angle:.0})"/>"#, radius * stretch));
                }
                svg.add(format_args!("</g>"));
            }
            None => {}
        }
        if let Some(lines) = &self.geography.lines {
            let spots: Vec<Spot> = lines.nodes.iter().map(|&node| page.spot(node)).collect();
            let all = lines.edges.iter().map(|ends| ends.map(|end| spots[end as usize]));
            let shown = all.filter(|ends| {
                ends.iter().all(is_known) && ends.iter().any(|&end| page.shows(end))
            });
            marks::lines(svg, &shown.collect::<Vec<_>>());
        }
        svg.add(format_args!("</g>"));
        if reach.is_some() {
            self.dot_legend("reach", REACH, 260);
        }
    }

    fn places(
        &mut self,
        question: &Question,
        vertices: &[u32],
        colour_of: &FxHashMap<u32, &'static str>,
    ) {
        let Self { graph, geography, .. } = *self;
        let count = graph.element_count();
        let mean_weight =
            (0..count as u32).map(|place| graph.weight(place)).sum::<usize>() as f64 / count as f64;
        let mut served = Vec::new();
        let mut short = Vec::new();
        for ((place, own), is_target) in (0..)
            .zip(question.assign_up_to(question.largest_demand(), graph, vertices))
            .zip(question.target_flags(graph))
        {
            let Some(point) = geography.place(place) else { continue };
            let factor = if mean_weight > 0.0 {
                (graph.weight(place) as f64 / mean_weight).sqrt()
            } else {
                1.0
            };
            let factor = ((WIDTH_STEPS * factor).round() / WIDTH_STEPS).clamp(WIDTHS[0], WIDTHS[1]);
            let width = (10.0 * factor * dot_width(count)).max(25.0) as u32;
            let spot = self.page.spot(point);
            let is_exempt = question.exempt_chosen && colour_of.contains_key(&place);
            match own.set.and_then(|site| colour_of.get(&site)) {
                _ if is_target && own.count < question.demand(place) && !is_exempt => {
                    short.push((DotStyle { width, colour: UNCOVERED }, spot))
                }
                colour => served.push((DotStyle { width, colour: colour.unwrap_or(&GREY) }, spot)),
            }
        }
        self.dot_legend(
            if graph.weights.is_some() {
                "place: area by weight, colour by site"
            } else {
                "place, in its site's colour"
            },
            PALETTE[0],
            160,
        );
        if !short.is_empty() {
            self.dot_legend(
                if question.largest_demand() > 1 { "covered too few times" } else { "not covered" },
                UNCOVERED,
                160,
            );
        }
        self.svg.add(format_args!(r#"<g stroke-opacity=".8">"#));
        marks::dots(&mut self.svg, served);
        marks::dots(&mut self.svg, short);
        self.svg.add(format_args!("</g>"));
        if graph.is_hypergraph() {
            let style = DotStyle {
                width: (4.0 * dot_width(geography.sites.len())).max(25.0) as u32,
                colour: INK,
            };
            let candidates = geography.sites.iter().copied().filter(is_known);
            marks::dots(
                &mut self.svg,
                candidates.map(|site| (style, self.page.spot(site))).collect(),
            );
            self.dot_legend("candidate", INK, 70);
        }
    }

    /// The new ones come first in the list. They lie on top, and are sized by their own number, so that they stand out.
    fn sites(&mut self, sites: &[SiteMark]) {
        let (new, existing) = sites.split_at(sites.partition_point(|site| !site.is_existing));
        let radius = |sites: &[SiteMark]| (110.0 / (sites.len() as f64).sqrt()).clamp(4.0, 17.0);
        self.marks(existing, radius(sites), DotStyle { width: 35, colour: GREY });
        self.marks(new, radius(new), DotStyle { width: 50, colour: INK });
        if let Some(named) = [sites, new].into_iter().find(|own| own.len() <= MOST_LABELS) {
            marks::labels(&mut self.svg, named, radius(new));
        }
    }

    /// Where they are too many, they are dots of this `style`.
    fn marks(&mut self, sites: &[SiteMark], radius: f64, style: DotStyle) {
        if sites.len() > MOST_MARKS {
            marks::dots(&mut self.svg, sites.iter().map(|site| (style, site.spot)).collect());
        } else {
            sites.iter().for_each(|site| marks::site(&mut self.svg, site, radius));
        }
    }

    fn scale(&mut self, unit: &str) {
        let (length, decimals) = round_step(WIDTH / 5.0 / self.page.scale);
        let width = length * self.page.scale;
        let y = self.page.bottom + 60.0;
        self.svg.path(&format!("M{SIDE} {:.0}v12h{width:.0}v-12", y - 12.0), "black", 3.0);
        let words = if unit == "m" && length >= 1000.0 {
            format!("{} km", length / 1000.0)
        } else {
            format!("{length:.decimals$} {unit}")
        };
        self.svg.text([SIDE + width + 20.0, y], "", words.trim());
    }
}
