//! What the reader of one format gets beside its input: the settings, and a place for warnings.

use super::kind::{Column, Format, Reading};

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
    pub columns: Option<[Column; 2]>,
    pub name_attribute: Option<String>,
    pub on_reading: Box<dyn FnMut(&Reading) + 'a>,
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
            columns: None,
            name_attribute: None,
            on_reading: Box::new(|_| {}),
            on_warning: Box::new(|_| {}),
            on_header: Box::new(|_| {}),
            told: [false; 2],
        }
    }
}

impl Context<'_> {
    /// Whether the caller has said what the input is, which rules out other shapes.
    pub fn is_insistent(&self) -> bool {
        self.format.is_some() || self.columns.is_some()
    }

    /// The file's extension in lower case, before those of any packing.
    pub fn extension(&self) -> Option<String> {
        let name = self.file_name.rsplit(['/', '\\']).next()?.to_ascii_lowercase();
        let is_packing =
            |extension: &&str| matches!(*extension, "gz" | "xz" | "bz2" | "zst" | "tar");
        name.split_once('.')?
            .1
            .rsplit('.')
            .find(|extension| !is_packing(extension))
            .map(String::from)
    }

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
