//! What the input calls its vertices.

use std::borrow::Cow;

use fxhash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::labels::Labels;
use crate::base::words::{looks_like_a_formula, natural};

/// What stands before the ids of the two sides of a bipartite file, which both count from 1.
pub(crate) const SIDES: [u8; 2] = *b"LR";
pub(crate) const SIDES_WARNING: &str = "the graph is bipartite; the answer writes L before ids of the first column, R before the others";

#[derive(Clone, Debug)]
pub(crate) enum Names {
    /// 1 to N.
    Numbered,
    /// L1 to L`left`, then R1 and on.
    Sides {
        left: u32,
    },
    Labels(Labels),
}

impl Names {
    pub fn get(&self, vertex: u32) -> Cow<'_, [u8]> {
        let number = u64::from(vertex) + 1;
        let sided = |side: usize, number| format!("{}{number}", char::from(SIDES[side]));
        let name = match self {
            Self::Numbered => number.to_string(),
            Self::Sides { left } if vertex < *left => sided(0, number),
            Self::Sides { left } => sided(1, number - u64::from(*left)),
            Self::Labels(labels) => return labels.name(vertex).into(),
        };
        name.into_bytes().into()
    }

    /// Of each pair, the second becomes another spelling of the first, if that is a name here.
    pub fn add_spellings<'a>(&mut self, pairs: impl Iterator<Item = (&'a Vec<u8>, &'a Vec<u8>)>) {
        let Self::Labels(labels) = self else { return };
        for (name, other) in pairs {
            if let Some(vertex) = labels.find(name) {
                labels.spellings.insert(other.clone(), vertex);
            }
        }
    }

    /// For each vertex that has one, its other spelling.
    pub fn other_spellings(&self) -> FxHashMap<u32, &[u8]> {
        let Self::Labels(labels) = self else { return FxHashMap::default() };
        labels.spellings.iter().map(|(other, &vertex)| (vertex, &other[..])).collect()
    }

    /// The same as [`find`](Self::find) for a name from another file. It may be padded, have its accents in another form,
    /// be a whole number that pandas has written as `7.0`, or have the apostrophe that keeps a formula text.
    pub fn find_typed(&self, name: &[u8], count: usize) -> Option<u32> {
        let find = |name: &[u8]| self.find(name, count as u32);
        find(name).or_else(|| {
            let text = str::from_utf8(name.trim_ascii()).ok()?;
            let whole = text.strip_suffix(".0").filter(|whole| natural(whole.as_bytes()).is_some());
            let formula =
                text.strip_prefix('\'').filter(|rest| looks_like_a_formula(rest.as_bytes()));
            let spellings = [
                text.nfc().collect::<String>(),
                text.nfd().collect(),
                whole.or(formula).unwrap_or(text).into(),
            ];
            spellings.iter().find_map(|own| find(own.as_bytes()))
        })
    }

    /// The vertex of this name, among `count`.
    pub fn find(&self, name: &[u8], count: u32) -> Option<u32> {
        let (digits, first, end) = match (self, name) {
            (Self::Numbered, _) => (name, 0, count),
            (Self::Sides { left }, [side, digits @ ..]) if *side == SIDES[0] => (digits, 0, *left),
            (Self::Sides { left }, [side, digits @ ..]) if *side == SIDES[1] => {
                (digits, *left, count)
            }
            (Self::Sides { .. }, _) => return None,
            (Self::Labels(labels), _) => {
                return labels.find(name).or_else(|| labels.spellings.get(name).copied());
            }
        };
        let index = natural(digits)?.checked_sub(1)?;
        (index < u64::from(end - first)).then(|| first + index as u32)
    }
}

/// The sets or the elements of a set cover.
#[derive(Clone)]
pub(crate) struct Side {
    pub count: usize,
    pub names: Names,
}

impl Side {
    pub fn numbered(count: usize) -> Self {
        Self { count, names: Names::Numbered }
    }

    pub fn named(labels: Labels) -> Self {
        Self::of(labels.count(), labels)
    }

    /// They are numbered if there are no labels.
    pub fn of(count: usize, labels: Labels) -> Self {
        if labels.count() == 0 {
            Self::numbered(count)
        } else {
            Self { count, names: Names::Labels(labels) }
        }
    }
}
