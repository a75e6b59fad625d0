//! The classes that are proved so far.

use crate::base::meter::StopReason;
use crate::cover::NONE;

/// Whether a vertex is in the best sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// It is in every one.
    Always,
    /// It is in some, and not in others.
    Sometimes,
    /// It is in none.
    Never,
    /// The run ended without a proof.
    Unknown,
}

impl Class {
    /// The word that `domset classify` prints.
    pub fn name(self) -> &'static str {
        match self {
            Self::Always => "always",
            Self::Sometimes => "sometimes",
            Self::Never => "never",
            Self::Unknown => "unknown",
        }
    }
}

/// The classes of all vertices, at the end of a run or on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classification {
    /// The class of each vertex.
    pub classes: Vec<Class>,
    /// Why the run ended: [`StopReason::Finished`] unless a class is unknown.
    pub stop_reason: StopReason,
    /// What went wrong, if a stage failed. No class is then trusted. This is always a bug in `domset`.
    pub fault: Option<String>,
    counts: [usize; 4],
}

impl Classification {
    /// How many vertices have this class.
    pub fn count(&self, class: Class) -> usize {
        self.counts[class as usize]
    }
}

pub(super) struct KnownClasses<'a> {
    found: Classification,
    /// Whether some optimum is known to lack each vertex, and to hold it.
    seen: Vec<[bool; 2]>,
    on_progress: &'a mut dyn FnMut(&Classification),
}

impl<'a> KnownClasses<'a> {
    pub fn new(vertices: usize, on_progress: &'a mut dyn FnMut(&Classification)) -> Self {
        let found = Classification {
            classes: vec![Class::Unknown; vertices],
            stop_reason: StopReason::Finished,
            fault: None,
            counts: [0, 0, 0, vertices],
        };
        Self { found, seen: vec![[false; 2]; vertices], on_progress }
    }

    /// [`NONE`] stands for a set whose class is not sought, and what is said of it is passed over.
    pub fn class(&self, vertex: u32) -> Class {
        if vertex == NONE { Class::Sometimes } else { self.found.classes[vertex as usize] }
    }

    /// The first class of a vertex stands.
    pub fn settle(&mut self, vertex: u32, class: Class) {
        if self.class(vertex) == Class::Unknown {
            self.found.classes[vertex as usize] = class;
            self.found.counts[class as usize] += 1;
            self.found.counts[Class::Unknown as usize] -= 1;
        }
        self.check(vertex);
    }

    /// Some optimum holds the vertex, or lacks it.
    pub fn witness(&mut self, vertex: u32, is_in: bool) {
        let Some(seen) = self.seen.get_mut(vertex as usize) else { return };
        seen[usize::from(is_in)] = true;
        if *seen == [true; 2] {
            self.settle(vertex, Class::Sometimes);
        }
        self.check(vertex);
    }

    fn check(&self, vertex: u32) {
        let refuted = matches!(
            (self.class(vertex), self.seen.get(vertex as usize)),
            (Class::Always, Some([true, _])) | (Class::Never, Some([_, true]))
        );
        assert!(!refuted, "an optimum refutes a class");
    }

    pub fn tell(&mut self) {
        (self.on_progress)(&self.found);
    }

    /// `reason` applies if a class is unknown.
    pub fn finish(self, reason: StopReason, fault: Option<String>) -> Classification {
        let mut found = self.found;
        if fault.is_some() {
            found.classes.fill(Class::Unknown);
            found.counts = [0, 0, 0, found.classes.len()];
            found.stop_reason = StopReason::Fault;
        } else if found.count(Class::Unknown) > 0 {
            found.stop_reason = reason;
        }
        Classification { fault, ..found }
    }
}
