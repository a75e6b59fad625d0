//! A matrix whose two halves differ is an undirected graph only under some thresholds.

use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::message::message;
use crate::base::setting::Setting;
use crate::model::radius::Threshold;

use std::sync::Arc;

/// Of a dense matrix that is read without directions.
#[derive(Clone, Debug)]
pub(super) struct Asymmetry {
    /// The two values of each pair that has different ones. One that is missing is NaN.
    values: Arc<[[f64; 2]]>,
    /// Whether only one half is filled, which is a way to write a symmetric matrix.
    is_triangle: bool,
    line: u64,
}

impl Asymmetry {
    pub fn of(edges: &[[u32; 2]], numbers: &[f64], line: u64) -> Option<Self> {
        let values: Arc<[[f64; 2]]> = differing(edges, numbers).into();
        let is_triangle =
            [0, 1].into_iter().any(|end| edges.iter().all(|edge| edge[end] <= edge[1 - end]));
        (!values.is_empty()).then_some(Self { values, is_triangle, line })
    }

    /// Fails if `threshold` admits a pair in just one direction, as some does where the radius is open.
    pub fn check(&self, threshold: Threshold) -> Result<Option<Diagnostic>, Error> {
        if !threshold.is_open()
            && self
                .values
                .iter()
                .all(|&[there, back]| threshold.admits(there) == threshold.admits(back))
        {
            return Ok(None);
        }
        if self.is_triangle {
            return Ok(Some(Diagnostic::ignored("edge directions are ignored")));
        }
        let cause = message!(
            "the matrix is not symmetric; pass {} if a row covers the columns, or {} if a column covers the rows",
            Setting::Directed,
            Setting::Format.to("incidence")
        );
        Err(Error::ambiguous(self.line, cause))
    }
}

/// The values there and back, of the pairs in which those differ. No edge may be listed twice.
pub(super) fn differing(edges: &[[u32; 2]], numbers: &[f64]) -> Vec<[f64; 2]> {
    let unordered =
        |(&[from, to], &value): (&[u32; 2], &f64)| ([from.min(to), from.max(to)], value);
    let mut all: Vec<_> = edges.iter().zip(numbers).map(unordered).collect();
    all.retain(|([from, to], value)| from != to && !value.is_nan());
    all.sort_unstable_by_key(|&(ends, _)| ends);
    let pairs = all.chunk_by(|one, other| one.0 == other.0);
    let values = pairs.map(|pair| [pair[0].1, pair.get(1).map_or(f64::NAN, |back| back.1)]);
    values.filter(|[there, back]| there != back).collect()
}
