//! A subgroup by its generators. Only its orbits are ever needed.

use std::ops::Range;

use super::automorphisms::Permutation;
use crate::cover::NONE;

pub(crate) struct Subgroup {
    pub(super) generators: Vec<Permutation>,
}

/// The orbits of the sets, or those of the elements.
pub(super) struct Orbits {
    pub of_point: Vec<u32>,
    /// A point of each.
    pub representatives: Vec<u32>,
}

impl Subgroup {
    /// Those of one kind of points, which are numbered from 0 in the result.
    pub(super) fn orbits(&self, points: Range<usize>) -> Orbits {
        let first = points.start as u32;
        let generators: Vec<&[u32]> =
            self.generators.iter().map(|own| &own[points.clone()]).collect();
        let mut of_point = vec![NONE; points.len()];
        let mut representatives = Vec::new();
        let mut unvisited = Vec::new();
        for start in 0..of_point.len() {
            if of_point[start] != NONE {
                continue;
            }
            let orbit = representatives.len() as u32;
            representatives.push(start as u32);
            of_point[start] = orbit;
            unvisited.push(start);
            while let Some(point) = unvisited.pop() {
                for images in &generators {
                    let image = (images[point] - first) as usize;
                    if std::mem::replace(&mut of_point[image], orbit) == NONE {
                        unvisited.push(image);
                    }
                }
            }
        }
        Orbits { of_point, representatives }
    }
}
