//! The edges that a reader collects, and the limits on their number.

use crate::base::error::{Error, ErrorKind};
use crate::base::memory::try_push;

pub(crate) const MAX_VERTICES: u64 = 1_000_000_000;
pub(crate) const MAX_EDGES: u64 = 1_500_000_000;

pub(crate) fn check_size(vertices: u64, edges: u64) -> Result<(), Error> {
    for (count, limit, what) in [(vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")]
    {
        if count > limit {
            let cause = format!("too many {what}; the limit is {limit}");
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
    }
    Ok(())
}

/// The edges read so far. It grows with the data, never with what a header promises.
#[derive(Default)]
pub(crate) struct Edges(Vec<[u32; 2]>);

impl From<Vec<[u32; 2]>> for Edges {
    fn from(list: Vec<[u32; 2]>) -> Self {
        Self(list)
    }
}

impl Edges {
    #[inline]
    pub fn push(&mut self, u: u32, v: u32) -> Result<(), Error> {
        if self.count() >= MAX_EDGES {
            check_size(0, self.count() + 1)?;
        }
        try_push(&mut self.0, [u, v])
    }

    pub fn retain(&mut self, keeps: impl FnMut(&[u32; 2]) -> bool) {
        self.0.retain(keeps);
    }

    /// Exchanges the two ends of each.
    pub fn reverse_each(&mut self) {
        self.0.iter_mut().for_each(|pair| pair.reverse());
    }

    pub fn count(&self) -> u64 {
        self.0.len() as u64
    }

    pub fn as_slice(&self) -> &[[u32; 2]] {
        &self.0
    }

    pub fn as_mut_slice(&mut self) -> &mut [[u32; 2]] {
        &mut self.0
    }

    pub fn into_list(self) -> Vec<[u32; 2]> {
        self.0
    }
}
