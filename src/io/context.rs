//! What the reader of one format gets beside its input: the settings, and a place for what it finds.

use fxhash::FxHashMap;

use super::attributes::Attributes;
use super::kind::Format;
use super::roles::Roles;
use super::settings::Settings;
use crate::base::diagnostic::Diagnostic;

pub(crate) struct Context<'a> {
    pub settings: &'a Settings,
    /// That of the file, or of an archive's member.
    pub file_name: &'a str,
    /// For each number that a workbook shows otherwise than it stores it, both spellings.
    pub spellings: FxHashMap<Vec<u8>, Vec<u8>>,
    pub attributes: Attributes,
    pub findings: &'a mut Findings,
    /// It is told at once that the vertices are 1 to N, as the rest of the input may never come.
    pub on_header: &'a mut dyn FnMut(Format, usize),
}

/// How an input was read, and what is worth a word about it.
#[derive(Default)]
pub(crate) struct Findings {
    pub format: Option<Format>,
    pub roles: Roles,
    pub diagnostics: Vec<Diagnostic>,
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

    /// Lets `read` work under other settings.
    pub fn with<T>(&mut self, settings: &Settings, read: impl FnOnce(&mut Context) -> T) -> T {
        read(&mut Context {
            settings,
            file_name: self.file_name,
            spellings: FxHashMap::default(),
            attributes: Attributes::new(settings),
            findings: self.findings,
            on_header: self.on_header,
        })
    }

    pub fn warn(&mut self, diagnostic: Diagnostic) {
        self.findings.diagnostics.push(diagnostic);
    }
}
