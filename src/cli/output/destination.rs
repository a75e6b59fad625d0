//! Where results go. A regular file is replaced whole, so it never holds half an answer, unless
//! that would take it from its owner or from someone who is writing to it.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use domset::TableFormat;
use tempfile::NamedTempFile;

use super::endings;
use crate::cli::Failure;
use crate::cli::process::files;
use crate::cli::process::files::{Identity, Resolved, STDERR, STDOUT};
use crate::cli::process::waiting::{ANSWER_STALL, TimedStream};

/// The files that were there before the run and have not been written since, as the user gave them.
static UNCHANGED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
/// The last temporary file. It may be gone.
static TEMPORARY: Mutex<Option<PathBuf>> = Mutex::new(None);

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a run that fails has to say of them, if there are any.
pub fn unchanged_outputs() -> Option<String> {
    let names: Vec<String> =
        locked(&UNCHANGED).iter().map(|name| name.display().to_string()).collect();
    let verb = if names.len() == 1 { "is" } else { "are" };
    (!names.is_empty()).then(|| format!("the earlier {} {verb} unchanged", names.join(" and ")))
}

/// Ends the process from any thread, and leaves no temporary file.
pub fn exit_cleanly(status: u8) -> ! {
    // The lock is held to the end, so that no further one is made.
    let temporary = locked(&TEMPORARY);
    if let Some(path) = &*temporary {
        _ = fs::remove_file(path);
    }
    std::process::exit(status.into())
}

#[derive(Clone)]
pub struct Output {
    /// As the user gave it; `None` for stdout.
    given: Option<PathBuf>,
    sink: Sink,
}

#[derive(Clone, PartialEq)]
enum Sink {
    /// A descriptor of this process. It is written once, where it stands.
    Descriptor(i32),
    /// A device or a pipe, which cannot be replaced and is written once.
    Stream(PathBuf),
    /// A path without links.
    File(PathBuf),
}

impl Output {
    pub const STDOUT: Self = Self { given: None, sink: Sink::Descriptor(STDOUT) };

    /// Fails at once if `path` cannot be written, or promises none of the `formats` but another. It leaves the file as it is.
    pub fn new(path: Option<&Path>, formats: &[&str]) -> Result<Self, Failure> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::STDOUT);
        };
        endings::check(path, formats)?;
        let sink = probe(path).map_err(|error| cannot_write(path, &error))?;
        let output = Self { given: Some(path.into()), sink };
        if output.holds_something() {
            locked(&UNCHANGED).push(path.into());
        }
        Ok(output)
    }

    /// For an option that may be absent.
    pub fn optional(path: Option<&Path>, formats: &[&str]) -> Result<Option<Self>, Failure> {
        path.map(|path| Self::new(Some(path), formats)).transpose()
    }

    pub fn name(&self) -> &Path {
        self.given.as_deref().unwrap_or(Path::new("<stdout>"))
    }

    /// The one that its name asks for.
    pub fn table_format(&self) -> Option<TableFormat> {
        endings::table_format(self.given.as_deref()?)
    }

    /// Whether a write would replace some content.
    pub fn holds_something(&self) -> bool {
        matches!(&self.sink, Sink::File(path) if path.metadata().is_ok_and(|found| found.len() > 0))
    }

    pub fn is_stdout(&self) -> bool {
        self.given.is_none()
    }

    /// Whether it is a file or a named pipe, and not one of this process's descriptors.
    pub fn is_named(&self) -> bool {
        !matches!(self.sink, Sink::Descriptor(_))
    }

    /// Whether each write takes the place of the last.
    pub fn is_replaced(&self) -> bool {
        matches!(self.sink, Sink::File(_))
    }

    /// The regular file that is written, if it exists.
    pub fn identity(&self) -> Option<Identity> {
        match &self.sink {
            Sink::Descriptor(descriptor) => Identity::of_descriptor(*descriptor),
            Sink::Stream(path) | Sink::File(path) => Identity::of_path(path),
        }
    }

    /// Whether writing would spoil what `other` has written. A descriptor keeps both in a row,
    /// but a file that is given by its own name is meant to hold one thing.
    pub fn collides_with(&self, other: &Self) -> bool {
        let is_by_name = |output: &Self| {
            output
                .given
                .as_deref()
                .is_some_and(|path| matches!(files::resolve(path), Ok(Resolved::Path(_))))
        };
        let is_same_file = self.identity().is_some() && self.identity() == other.identity();
        (self.is_replaced() && self.sink == other.sink)
            || (is_same_file && (is_by_name(self) || is_by_name(other)))
    }

    /// A reader that has gone away is no failure.
    pub fn write(&self, content: &[u8]) -> Result<(), Failure> {
        self.write_with(|out| out.write_all(content))
    }

    /// The same for content that comes in parts.
    pub fn write_with(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let outcome = match &self.sink {
            Sink::Descriptor(descriptor) => files::duplicate(*descriptor)
                .and_then(|file| fill(&mut TimedStream::new(file, ANSWER_STALL))),
            Sink::Stream(path) => TimedStream::open(path, OpenOptions::new().append(true))
                .and_then(|stream| fill(&mut stream.patient())),
            Sink::File(target) => replace(target, fill),
        };
        match outcome {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(cannot_write(self.name(), &error))
            }
            _ => {
                locked(&UNCHANGED).retain(|name| name != self.name());
                Ok(())
            }
        }
    }
}

fn probe(path: &Path) -> io::Result<Sink> {
    if files::is_device_name(path) {
        return Ok(Sink::Stream(path.into()));
    }
    let found = match fs::metadata(path) {
        Err(error)
            if error.kind() != io::ErrorKind::NotFound
                || path.to_string_lossy().ends_with(std::path::is_separator) =>
        {
            return Err(error);
        }
        found => found.ok(),
    };
    let target = match files::resolve(path)? {
        Resolved::Descriptor(descriptor) => {
            return files::duplicate(descriptor).map(|_| Sink::Descriptor(descriptor));
        }
        Resolved::Path(target) => target,
    };
    if let Some(found) = found {
        // Replacing a log that the shell has opened would lose all that it holds and is yet to get.
        let is_it = |&descriptor: &i32| {
            Identity::of_descriptor(descriptor)
                .is_some_and(|open| Some(open) == Identity::of_path(path))
        };
        if let Some(descriptor) = [STDOUT, STDERR].into_iter().find(is_it) {
            return Ok(Sink::Descriptor(descriptor));
        }
        if target.starts_with("/proc") || !(found.is_file() || found.is_dir()) {
            return Ok(Sink::Stream(target));
        }
        OpenOptions::new().write(true).open(path)?;
    }
    create_beside(&target)?.close()?;
    Ok(Sink::File(target))
}

fn cannot_write(name: &Path, error: &io::Error) -> Failure {
    Failure::in_file(name.display(), format_args!("cannot write: {error}"))
}

/// A new file in the target's folder, since a rename is atomic only within a file system.
fn create_beside(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| {
        // The handler for a lack of memory takes the lock too, so the name is copied first.
        let name = path.to_owned();
        let mut last = locked(&TEMPORARY);
        // It gets the permissions of any new file, since it will stay.
        let file = OpenOptions::new().write(true).create_new(true).open(path)?;
        *last = Some(name);
        Ok(file)
    };
    let folder = target.parent().unwrap_or(target);
    tempfile::Builder::new().prefix(".domset-").suffix(".tmp").make_in(folder, create)
}

fn replace(target: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut temporary = create_beside(target)?;
    let file = temporary.as_file_mut();
    let keeps_owner = fs::metadata(target).map_or(true, |old| {
        let keeps_owner = files::copy_owner(&old, file);
        let _ = file.set_permissions(old.permissions());
        keeps_owner
    });
    // The data must be on the disk before the name points to it, or a power cut could lose both.
    // Where the file is written in place, the copy has at least shown that there is room.
    fill(file).and_then(|()| file.sync_all())?;
    if keeps_owner {
        temporary.persist(target).map(drop).map_err(Into::into)
    } else {
        io::copy(&mut temporary.reopen()?, &mut fs::File::create(target)?).map(drop)
    }
}
