//! What a map is made of: dots, lines, the marks of sites and their labels. It uses only what every viewer of SVG draws.

use std::fmt::Write;

use fxhash::FxHashSet;

use super::page::Spot;
use crate::output::svg::{Svg, WIDTH, escaped};

/// These keep the file small.
const MOST_DOTS: usize = 40_000;
const MOST_LINES: usize = 50_000;
const LABEL_SIZE: f64 = 24.0;
pub(super) const INK: &str = "#222";
/// Colours that stay apart for the colour-blind, from Paul Tol's schemes. None is near the red of what is not covered.
pub(super) const PALETTE: [&str; 7] =
    ["#0077bb", "#009988", "#ddaa33", "#aa4499", "#33bbee", "#332288", "#999933"];

/// Dots of one width and colour are drawn as one path.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct DotStyle {
    /// In tenths.
    pub width: u32,
    pub colour: &'static str,
}

/// The cell of a grid with this side.
fn cell(spot: Spot, side: f64) -> [i32; 2] {
    spot.map(|part| (part / side).round() as i32)
}

/// The large ones lie below. Where there are too many, each cell of a grid keeps its largest.
pub(super) fn dots(svg: &mut Svg, mut dots: Vec<(DotStyle, Spot)>) {
    dots.sort_by_key(|&(style, _)| std::cmp::Reverse(style));
    let mut side = 1.0;
    while dots.len() > MOST_DOTS {
        let mut seen = FxHashSet::default();
        dots.retain(|&(_, spot)| seen.insert(cell(spot, side)));
        side *= 1.5;
    }
    for run in dots.chunk_by(|one, other| one.0 == other.0) {
        let steps: String = run.iter().map(|(_, [x, y])| format!("M{x:.0} {y:.0}h.1")).collect();
        svg.path(&steps, run[0].0.colour, f64::from(run[0].0.width) / 10.0);
    }
}

/// Where there are too many, their ends are moved to a grid.
pub(super) fn lines(svg: &mut Svg, all: &[[Spot; 2]]) {
    let mut side = 1.0;
    let kept = loop {
        let mut seen = FxHashSet::default();
        let cells = all.iter().map(|ends| ends.map(|spot| cell(spot, side)));
        let pairs = cells
            .filter(|[one, other]| one != other)
            .map(|[one, other]| [one.min(other), one.max(other)]);
        let kept: Vec<_> = pairs.filter(|&pair| seen.insert(pair)).take(MOST_LINES + 1).collect();
        if kept.len() <= MOST_LINES {
            break kept;
        }
        side *= 1.5;
    };
    let mut steps = String::new();
    for ends in kept {
        let [[x, y], [to_x, to_y]] =
            ends.map(|cell| cell.map(|part| (f64::from(part) * side).round()));
        _ = write!(steps, "M{x} {y}l{} {}", to_x - x, to_y - y);
    }
    if !steps.is_empty() {
        svg.path(&steps, "#d4d4d4", 1.5);
    }
}

pub(super) struct SiteMark {
    pub spot: Spot,
    pub name: String,
    pub colour: &'static str,
    pub is_existing: bool,
}

/// A new site is a disc, and an existing one a square. A viewer shows the name under the pointer.
pub(super) fn site(
    svg: &mut Svg,
    SiteMark { spot: [x, y], name, colour, is_existing }: &SiteMark,
    radius: f64,
) {
    let style = format!(r#"fill="{colour}" stroke="{INK}" stroke-width="{:.1}""#, radius / 3.0);
    let title =
        if name.is_empty() { String::new() } else { format!("<title>{}</title>", escaped(name)) };
    match is_existing {
        true => svg.add(format_args!(
            r#"<rect x="{:.0}" y="{:.0}" width="{2:.0}" height="{2:.0}" {style}>{title}</rect>"#,
            x - radius,
            y - radius,
            2.0 * radius
        )),
        false => svg.add(format_args!(
            r#"<circle cx="{x:.0}" cy="{y:.0}" r="{radius:.1}" {style}>{title}</circle>"#
        )),
    }
}

/// Each label takes the side of its site where it hides least of the others. It stands on a pale plate.
pub(super) fn labels(svg: &mut Svg, sites: &[SiteMark], radius: f64) {
    // The middle of a box, and half its width and height.
    let mut boxes: Vec<[[f64; 2]; 2]> = sites.iter().map(|site| [site.spot, [radius; 2]]).collect();
    for SiteMark { spot: [x, y], name, .. } in sites {
        let half = [0.3 * LABEL_SIZE * name.chars().count() as f64 + 6.0, 0.6 * LABEL_SIZE];
        let [right, down] = half.map(|part| part + 1.4 * radius);
        let middles = [[0.0, -down], [0.0, down], [right, 0.0], [-right, 0.0]]
            .map(|[by_x, by_y]| [(x + by_x).min(WIDTH - half[0]).max(half[0]), y + by_y]);
        let hidden = |middle: &Spot| {
            let overlap = |[other, reach]: &[[f64; 2]; 2]| {
                (0..2)
                    .map(|axis| {
                        (half[axis] + reach[axis] - (middle[axis] - other[axis]).abs()).max(0.0)
                    })
                    .product::<f64>()
            };
            boxes.iter().map(overlap).sum::<f64>() as u64
        };
        let middle = middles.into_iter().min_by_key(hidden).unwrap_or(middles[0]);
        boxes.push([middle, half]);
        let [left, top] = [0, 1].map(|axis| middle[axis] - half[axis]);
        svg.add(format_args!(r#"<rect x="{left:.0}" y="{top:.0}" width="{:.0}" height="{:.0}" rx="6" fill="white" fill-opacity=".8"/>"#, 2.0 * half[0], 2.0 * half[1]));
        svg.text(
            [middle[0], middle[1] + 0.35 * LABEL_SIZE],
            &format!(r#"text-anchor="middle" font-size="{LABEL_SIZE}""#),
            name,
        );
    }
}
