//! The map of places, the chosen sites and their reach. The sphere is drawn in the azimuthal equidistant
//! projection around the middle of the places.

use fxhash::FxHashSet;

use super::svg::{BLUE, GREY, RED, Svg, WIDTH, escaped, round_step};
use crate::model::distances::Source;
use crate::model::graph::Graph;
use crate::model::map::Map;
use crate::model::question::Question;
use crate::model::verify::Checker;

/// The room beside, above and below the drawing, and its greatest height.
const SIDE: f64 = 50.0;
const TOP: f64 = 170.0;
const BOTTOM: f64 = 120.0;
const TALLEST: f64 = 2200.0;
/// These keep the file small: the dots of one colour, the sites that have a shape and a name of their
/// own, and the letters of such a name.
const MOST_DOTS: usize = 30_000;
const MOST_SHAPES: usize = 3000;
const LONGEST_NAME: usize = 40;
/// Up to so many sites have their names written on the map.
const MOST_LABELS: usize = 40;
/// Towards the far side of the sphere, the projection stretches a circle without limit.
const MOST_STRETCH: f64 = 8.0;
const REACH: &str = "#c4def0";
const CANDIDATE: &str = "#009e73";

type Vector = [f64; 3];

fn dot(one: Vector, other: Vector) -> f64 {
    (0..3).map(|axis| one[axis] * other[axis]).sum()
}

/// From space to the plane, in the unit of the distances and with y downwards.
struct Projection {
    sphere: Option<f64>,
    /// The middle, and east and north there.
    axes: [Vector; 3],
}

impl Projection {
    fn new(map: &Map) -> Self {
        let [x, y, z] =
            [0, 1, 2].map(|axis| map.places.iter().map(|place| place[axis]).sum::<f64>());
        let ((up, out), (east, front)) = (z.atan2(x.hypot(y)).sin_cos(), y.atan2(x).sin_cos());
        let axes =
            [[out * front, out * east, up], [-east, front, 0.0], [-up * front, -up * east, out]];
        Self { sphere: map.sphere, axes }
    }

    /// Also the factor by which lengths grow there, across the line from the middle.
    fn of(&self, point: Vector) -> ([f64; 2], f64) {
        let Some(sphere) = self.sphere else { return ([point[0], -point[1]], 1.0) };
        let [ahead, east, north] = self.axes.map(|axis| dot(axis, point));
        let (angle, (up, right)) = (east.hypot(north).atan2(ahead), north.atan2(east).sin_cos());
        (
            [sphere * angle * right, -sphere * angle * up],
            (angle / angle.sin().max(1e-9)).clamp(1.0, MOST_STRETCH),
        )
    }
}

/// Dots that would lie on each other are drawn once.
fn dots(svg: &mut Svg, points: &[[f64; 2]], colour: &str, width: f64) {
    let (mut kept, mut grid) = (points.to_vec(), 1.0);
    loop {
        let mut cells = FxHashSet::default();
        kept.retain(|point| cells.insert(point.map(|part| (part / grid).round() as i32)));
        if kept.len() <= MOST_DOTS {
            break;
        }
        grid *= 2.0;
    }
    if !kept.is_empty() {
        svg.path(
            &kept.iter().map(|[x, y]| format!("M{x:.0} {y:.0}h.1")).collect::<String>(),
            colour,
            width,
        );
    }
}

impl Question {
    /// Draws the places of `graph`, these sites and their reach as SVG, with a scale and `title`. `None` unless
    /// the graph was made from places.
    ///
    /// # Panics
    /// As [`assign`](Self::assign).
    pub fn draw_map(&self, graph: &Graph, vertices: &[u32], title: &str) -> Option<String> {
        let Source::Map(map) = &graph.distances.as_ref()?.source else { return None };
        let map =
            &Map { radius: self.radius(graph, vertices).unwrap_or(map.radius), ..map.clone() };
        let projection = Projection::new(map);
        let project = |points: &[Vector]| {
            points.iter().map(|&point| projection.of(point).0).collect::<Vec<_>>()
        };
        let (places, candidates) =
            (project(&map.places), project(if graph.is_hypergraph() { map.sites() } else { &[] }));
        let [least, most] = [f64::min, f64::max].map(|pick| {
            [0, 1].map(|axis| {
                places
                    .iter()
                    .chain(&candidates)
                    .map(|point| point[axis])
                    .reduce(pick)
                    .unwrap_or(0.0)
            })
        });
        let extent = (most[0] - least[0]).max(most[1] - least[1]);
        let margin = if extent > 0.0 {
            map.radius.value.clamp(extent / 100.0, extent)
        } else {
            map.radius.value.max(1.0)
        };
        let [width, height] = [0, 1].map(|axis| most[axis] - least[axis] + 2.0 * margin);
        let scale = ((WIDTH - 2.0 * SIDE) / width).min(TALLEST / height);
        let corner = [(WIDTH - scale * width) / 2.0, TOP];
        let on_page = |point: &[f64; 2]| {
            [0, 1].map(|axis| corner[axis] + scale * (point[axis] - least[axis] + margin))
        };
        let (bottom, reach) = (TOP + scale * height, (scale * map.radius.value).min(10.0 * WIDTH));
        let mut svg = Svg::new(bottom + BOTTOM, title);

        let sites: Vec<_> =
            vertices.iter().map(|&site| projection.of(map.sites()[site as usize])).collect();
        let centres: Vec<_> = sites.iter().map(|(point, _)| on_page(point)).collect();
        let has_shapes = sites.len() <= MOST_SHAPES;
        svg.add(format_args!(
            r#"<svg y="{TOP}" height="{0:.1}" viewBox="0 {TOP} {WIDTH} {0:.1}">"#,
            bottom - TOP
        ));
        if has_shapes {
            svg.add(format_args!(r#"<g fill="{BLUE}" fill-opacity=".11" stroke="{BLUE}" stroke-opacity=".45" stroke-width="1.5">"#));
            for ((point, stretch), [x, y]) in sites.iter().zip(&centres) {
                let (across, angle) = (reach * stretch, point[1].atan2(point[0]).to_degrees());
                svg.add(format_args!(r#"<ellipse rx="{reach:.1}" ry="{across:.1}" transform="translate({x:.0} {y:.0})rotate({angle:.0})"/>"#));
            }
            svg.add(format_args!("</g>"));
        } else {
            dots(&mut svg, &centres, REACH, 2.0 * reach);
        }
        svg.add(format_args!("</svg>"));

        let checker = Checker::new(graph, self);
        let mut kinds = [Vec::new(), Vec::new()];
        for ((place, count), is_target) in
            places.iter().zip(checker.counts(vertices)).zip(checker.targets())
        {
            kinds[usize::from(is_target && count < self.times)].push(on_page(place));
        }
        let size = |count: usize| (400.0 / (count as f64).sqrt()).clamp(3.5, 11.0);
        dots(&mut svg, &kinds[0], GREY, size(places.len()));
        dots(
            &mut svg,
            &candidates.iter().map(on_page).collect::<Vec<_>>(),
            CANDIDATE,
            size(candidates.len()),
        );
        dots(&mut svg, &kinds[1], RED, 1.3 * size(places.len()));
        if has_shapes {
            named_sites(
                &mut svg,
                graph,
                vertices,
                &centres,
                (0.6 * size(4 * sites.len())).max(0.8 * size(places.len())),
            );
        } else {
            dots(&mut svg, &centres, BLUE, 5.0);
        }

        let (reach, short) = (
            format!("reach of {}", map.radius),
            if self.times > 1 { "covered too few times" } else { "not covered" },
        );
        let mut legend = vec![(BLUE, "chosen site"), (REACH, &reach[..]), (GREY, "place")];
        legend.extend((!kinds[1].is_empty()).then_some((RED, short)));
        legend.extend((!candidates.is_empty()).then_some((CANDIDATE, "candidate")));
        svg.legend(130.0, &legend);
        let ((length, decimals), y) = (round_step(WIDTH / 5.0 / scale), bottom + 60.0);
        svg.path(&format!("M{SIDE} {:.0}v12h{:.0}v-12", y - 12.0, length * scale), "black", 3.0);
        let unit = map.radius.unit.map_or("", |(name, _)| name);
        svg.text(
            [SIDE + length * scale + 20.0, y],
            "",
            format!("{length:.decimals$} {unit}").trim(),
        );
        Some(svg.finish())
    }
}

/// A viewer shows the name of the site under the pointer.
fn named_sites(svg: &mut Svg, graph: &Graph, vertices: &[u32], centres: &[[f64; 2]], radius: f64) {
    svg.add(format_args!(r#"<g fill="{BLUE}" stroke="white" stroke-width="{:.1}">"#, radius / 4.0));
    for (&site, &[x, y]) in vertices.iter().zip(centres) {
        let name: String =
            String::from_utf8_lossy(&graph.name(site)).chars().take(LONGEST_NAME).collect();
        svg.add(format_args!(
            r#"<circle cx="{x:.0}" cy="{y:.0}" r="{radius:.1}"><title>{}</title></circle>"#,
            escaped(&name)
        ));
        if vertices.len() <= MOST_LABELS {
            svg.text(
                [x, y - radius - 8.0],
                r#"text-anchor="middle" fill="black" font-size="24" stroke-width="5" paint-order="stroke""#,
                &name,
            );
        }
    }
    svg.add(format_args!("</g>"));
}
