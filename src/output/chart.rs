//! A value and its bound, as two step lines.

use super::svg::{BLUE, RED, Svg, WIDTH, round_step};

const HEIGHT: f64 = 1150.0;
/// Where the least and the greatest value are drawn, on each axis.
const FRAME: [[f64; 2]; 2] = [[230.0, WIDTH - 90.0], [HEIGHT - 150.0, 190.0]];
/// An axis has at least so many steps between its ticks.
const STEPS: f64 = 4.0;

/// Draws rows of an x, a value and its bound as SVG. `axes` are the titles of x and of the value.
///
/// ```
/// let svg = domset::draw_chart("A run", ["seconds", "size"], &[[0.1, 12.0, 7.0], [2.0, 9.0, 9.0]]);
/// assert!(svg.starts_with("<svg"));
/// ```
pub fn draw_chart(title: &str, axes: [&str; 2], rows: &[[f64; 3]]) -> String {
    let mut svg = Svg::new(HEIGHT, title);
    let rows: Vec<_> =
        rows.iter().filter(|row| row.iter().all(|value| value.is_finite())).collect();
    let ranges = [
        range(rows.iter().map(|row| row[0]).chain([0.0])),
        range(rows.iter().flat_map(|row| [row[1], row[2]])),
    ];
    let at = |axis: usize, value: f64| {
        let [least, most] = ranges[axis];
        let [from, to] = FRAME[axis];
        (from + (value - least) / (most - least) * (to - from)).round()
    };
    let [[left, right], [bottom, top]] = FRAME;
    for (axis, [least, most]) in ranges.into_iter().enumerate() {
        let (step, decimals) = round_step((most - least) / STEPS);
        let ticks =
            (0..3 * STEPS as u32).map(|tick| ((least / step).ceil() + f64::from(tick)) * step);
        for value in ticks.filter(|&value| value <= most) {
            let place = at(axis, value);
            let label = format!("{value:.decimals$}");
            if axis == 0 {
                svg.path(&format!("M{place} {top}V{bottom}"), "#ddd", 2.0);
                svg.text([place, bottom + 45.0], r#"text-anchor="middle""#, &label);
            } else {
                svg.path(&format!("M{left} {place}H{right}"), "#ddd", 2.0);
                svg.text([left - 15.0, place + 10.0], r#"text-anchor="end""#, &label);
            }
        }
    }
    for (column, colour) in [(2, RED), (1, BLUE)] {
        let mut points: Vec<_> =
            rows.iter().map(|row| [at(0, row[0]), at(1, row[column])]).collect();
        points.dedup();
        if let Some([x, y]) = points.first() {
            let steps: String = points.iter().map(|[x, y]| format!("H{x}V{y}")).collect();
            svg.path(&format!("M{x} {y}h.1{steps}"), colour, 4.0);
        }
    }
    svg.text([(left + right) / 2.0, bottom + 105.0], r#"text-anchor="middle""#, axes[0]);
    svg.legend(130.0, &[(BLUE, axes[1]), (RED, "bound")]);
    svg.finish()
}

/// It is never empty.
fn range(values: impl Iterator<Item = f64> + Clone) -> [f64; 2] {
    let [least, most] = [f64::min, f64::max].map(|pick| values.clone().reduce(pick).unwrap_or(0.0));
    [least, if most > least { most } else { least + least.abs().max(1.0) }]
}
