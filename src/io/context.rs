//! What the reader of one format gets beside its input: the settings, and a place for what it finds.

use fxhash::FxHashMap;

use super::attributes::Attributes;
use super::kind::Reading;
use super::roles::Roles;
use super::settings::Settings;
use crate::base::diagnostic::{Diagnostic, DiagnosticKind};
use crate::base::message::{Message, Part, message};

pub(crate) struct Context<'a> {
    pub settings: &'a Settings,
    /// That of the file, or of an archive's member.
    pub file_name: &'a str,
    pub is_workbook: bool,
    /// For each number in it that is shown otherwise than it is stored, both spellings.
    pub spellings: FxHashMap<Vec<u8>, Vec<u8>>,
    pub attributes: Attributes,
    pub findings: &'a mut Findings,
    pub on_event: &'a mut dyn FnMut(Event),
}

/// What the caller is told at once, as the rest of the input may never come.
pub(crate) enum Event<'a> {
    Reading(&'a Reading),
    /// A header says that the vertices are 1 to this.
    Header(usize),
}

/// How an input was read, and what is worth a word about it.
#[derive(Default)]
pub(crate) struct Findings {
    pub reading: Option<Reading>,
    pub roles: Roles,
    pub diagnostics: Vec<Diagnostic>,
    /// A remark on the rows and columns that were not used.
    pub remark: Message,
    /// A warning that is of use only if the table can be read.
    pub doubt: Option<Message>,
    /// Which of the [`Ignored`] things have had their warning.
    told: [bool; 2],
    warned: Vec<&'static str>,
}

/// What a file may hold that means nothing to a dominating set.
#[derive(Clone, Copy)]
pub(crate) enum Ignored {
    Directions,
    Weights,
}

impl Findings {
    /// Accounts for a table that has been read to its end.
    pub fn close_table(&mut self) {
        self.diagnostics.extend(self.doubt.take().map(Diagnostic::assumed));
        self.roles.rows.sort_by_key(|(run, _)| *run.start());
        if let Some(warning) = self.roles.warning() {
            let joint = if self.remark.is_empty() { "" } else { "; " };
            let mut diagnostic =
                Diagnostic::ignored(message!("{}{}{}", warning, joint, self.remark.clone()));
            if self.roles.is_whole_map() {
                diagnostic.kind = DiagnosticKind::FurtherColumns;
            }
            self.diagnostics.push(diagnostic);
        }
    }
}

impl Context<'_> {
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

    pub fn settle(&mut self, reading: Reading) {
        (self.on_event)(Event::Reading(self.findings.reading.insert(reading)));
    }

    pub fn warn(&mut self, diagnostic: Diagnostic) {
        self.findings.diagnostics.push(diagnostic);
    }

    /// Gives `warning` only for the first line that calls for it.
    pub fn warn_once(&mut self, warning: &'static str, line: u64) {
        if !self.findings.warned.contains(&warning) {
            self.findings.warned.push(warning);
            self.warn(Diagnostic::assumed(message!("{}: {}", Part::Line(line), warning)));
        }
    }

    pub fn ignore(&mut self, what: Ignored) {
        if !std::mem::replace(&mut self.findings.told[what as usize], true) {
            self.warn(Diagnostic::ignored(match what {
                Ignored::Directions if self.settings.is_directed => return,
                Ignored::Directions => "edge directions are ignored",
                Ignored::Weights if self.settings.own_costs.is_some() => "edge weights are ignored",
                Ignored::Weights => "weights are ignored",
            }));
        }
    }
}
