//! What every floor needs: counted work, threads, random numbers, allocation, errors and warnings with
//! their messages, and the words and numbers of a line of text.
//!
//! May use: nothing else in this crate.

pub(crate) mod callback;
pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod memory;
pub(crate) mod message;
pub(crate) mod meter;
pub(crate) mod rng;
pub(crate) mod setting;
pub(crate) mod threads;
pub(crate) mod words;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    static ALL: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter(|own| own.0.len() < 4)
            .filter_map(|(name, text)| Some((name, text.parse().ok()?)))
            .collect()
    });
    ALL.iter().find(|own| own.0 == name).map_or(default, |own| own.1)
}
