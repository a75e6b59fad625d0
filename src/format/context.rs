//! What the reader of one format gets beside its input: the settings, and a place for warnings.

use super::kind::Format;

/// What a file may hold that means nothing to a dominating set.
#[derive(Clone, Copy)]
pub(super) enum Ignored {
    Directions,
    Weights,
}

pub(super) struct Context<'a> {
    pub format: Option<Format>,
    pub file_name: String,
    pub header_row: Option<bool>,
    pub on_warning: Box<dyn FnMut(&str) + 'a>,
    pub on_header: Box<dyn FnMut(usize) + 'a>,
    /// Which of the [`Ignored`] things have had their warning.
    told: [bool; 2],
}

impl Default for Context<'_> {
    fn default() -> Self {
        Self {
            format: None,
            file_name: String::new(),
            header_row: None,
            on_warning: Box::new(|_| {}),
            on_header: Box::new(|_| {}),
            told: [false; 2],
        }
    }
}

impl Context<'_> {
    pub fn warn(&mut self, warning: &str) {
        (self.on_warning)(warning);
    }

    pub fn ignore(&mut self, what: Ignored) {
        if !std::mem::replace(&mut self.told[what as usize], true) {
            self.warn(match what {
                Ignored::Directions => "edge directions are ignored",
                Ignored::Weights => "weights are ignored",
            });
        }
    }
}
