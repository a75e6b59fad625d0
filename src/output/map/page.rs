//! From positions to the page. The sphere is drawn in the azimuthal equidistant projection around the middle of the places.

use crate::model::geography::{Geography, Point, Surface, is_known};
use crate::output::svg::WIDTH;

/// The room beside and above the drawing, and its greatest height.
pub(super) const SIDE: f64 = 50.0;
pub(super) const TOP: f64 = 190.0;
const TALLEST: f64 = 2200.0;
/// Towards the far side of the sphere, the projection stretches a circle without limit.
const MOST_STRETCH: f64 = 8.0;
/// The drawing has at least this share of its extent around it.
const LEAST_MARGIN: f64 = 0.03;

type Vector = [f64; 3];
/// On the page, with y downwards.
pub(super) type Spot = [f64; 2];

fn dot(one: Vector, other: Vector) -> f64 {
    (0..3).map(|axis| one[axis] * other[axis]).sum()
}

pub(super) struct Page {
    surface: Surface,
    /// The radius of the sphere, in the unit of lengths.
    sphere: f64,
    /// The middle, and east and north there.
    axes: [Vector; 3],
    /// The length on the page of a unit, and where the middle is.
    pub scale: f64,
    middle: Spot,
    pub bottom: f64,
}

impl Page {
    /// For all places and sites, with room for discs of the radius `reach`.
    pub fn new(geography: &Geography, sphere: f64, reach: f64) -> Self {
        let surface = geography.surface;
        let places = || geography.places.iter().copied().filter(is_known);
        let [x, y, z] = places()
            .map(|place| surface.in_space(place))
            .fold([0.0; 3], |sum, own| [0, 1, 2].map(|axis| sum[axis] + own[axis]));
        let (up, out) = z.atan2(x.hypot(y)).sin_cos();
        let (east, front) = y.atan2(x).sin_cos();
        let axes =
            [[out * front, out * east, up], [-east, front, 0.0], [-up * front, -up * east, out]];
        let unscaled = Self { surface, sphere, axes, scale: 1.0, middle: [0.0; 2], bottom: 0.0 };

        let spots: Vec<Spot> = places()
            .chain(geography.sites.iter().copied().filter(is_known))
            .map(|point| unscaled.spot(point))
            .collect();
        let [least, most] = [f64::min, f64::max].map(|pick| {
            [0, 1].map(|axis| spots.iter().map(|spot| spot[axis]).reduce(pick).unwrap_or(0.0))
        });
        let extent = (most[0] - least[0]).max(most[1] - least[1]);
        let margin =
            if extent > 0.0 { reach.clamp(LEAST_MARGIN * extent, extent) } else { reach.max(1.0) };
        let [width, height] = [0, 1].map(|axis| most[axis] - least[axis] + 2.0 * margin);
        let scale = ((WIDTH - 2.0 * SIDE) / width).min(TALLEST / height);
        let corner = [(WIDTH - scale * width) / 2.0, TOP];
        let middle = [0, 1].map(|axis| corner[axis] + scale * (margin - least[axis]));
        Self { scale, middle, bottom: TOP + scale * height, ..unscaled }
    }

    /// The angle from the middle of the sphere, and the direction from there.
    fn polar(&self, point: Point) -> [f64; 2] {
        let [ahead, east, north] = self.axes.map(|axis| dot(axis, self.surface.in_space(point)));
        [east.hypot(north).atan2(ahead), north.atan2(east)]
    }

    pub fn spot(&self, point: Point) -> Spot {
        let [right, up] = match self.surface {
            Surface::Plane(_) => point,
            Surface::Sphere => {
                let [angle, direction] = self.polar(point);
                [direction.cos(), direction.sin()].map(|part| self.sphere * angle * part)
            }
        };
        [self.middle[0] + self.scale * right, self.middle[1] - self.scale * up]
    }

    /// The factor by which lengths grow at a point, across the line from the middle, and the degrees of that line.
    pub fn stretch(&self, point: Point) -> (f64, f64) {
        if !self.surface.is_sphere() {
            return (1.0, 0.0);
        }
        let [angle, direction] = self.polar(point);
        ((angle / angle.sin().max(1e-9)).clamp(1.0, MOST_STRETCH), -direction.to_degrees())
    }

    pub fn shows(&self, [x, y]: Spot) -> bool {
        (0.0..=WIDTH).contains(&x) && (TOP..=self.bottom).contains(&y)
    }
}
