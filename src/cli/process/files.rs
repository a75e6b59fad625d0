//! What the system knows of files: which are the same, which are open already, and who owns them.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

pub const STDIN: i32 = 0;
pub const STDOUT: i32 = 1;
pub const STDERR: i32 = 2;
const MAX_LINKS: usize = 40;

/// The same for all names and descriptors of one regular file.
#[derive(Clone, Copy, PartialEq)]
pub struct Identity(u64, u64);

impl Identity {
    pub fn of_path(path: &Path) -> Option<Self> {
        identity(&fs::metadata(path).ok()?)
    }

    pub fn of_descriptor(descriptor: i32) -> Option<Self> {
        identity(&duplicate(descriptor).ok()?.metadata().ok()?)
    }
}

/// Where a path leads.
pub enum Resolved {
    /// To a descriptor of this process, as `/dev/stdout` does.
    Descriptor(i32),
    /// To an absolute path without links. The file need not exist.
    Path(PathBuf),
}

pub fn resolve(path: &Path) -> io::Result<Resolved> {
    let own = [Path::new("/dev/fd"), Path::new("/proc/thread-self/fd")]
        .map(|folder| folder.canonicalize().ok());
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(io::ErrorKind::IsADirectory.into());
        };
        let folder = folder.canonicalize()?;
        if let Some(descriptor) = name.to_str().and_then(|name| name.parse().ok())
            && own.iter().flatten().any(|own| *own == folder)
        {
            return Ok(Resolved::Descriptor(descriptor));
        }
        path = folder.join(name);
        // The links of other processes' descriptors stand for open files, not for paths.
        match fs::read_link(&path) {
            Ok(link) if !folder.starts_with("/proc") => path = folder.join(link),
            _ => break,
        }
    }
    Ok(Resolved::Path(path))
}

#[cfg(unix)]
pub use unix::*;

#[cfg(unix)]
mod unix {
    use std::os::fd::FromRawFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    use super::{File, Identity, Metadata, io};

    pub(super) fn identity(file: &Metadata) -> Option<Identity> {
        file.is_file().then(|| Identity(file.dev(), file.ino()))
    }

    /// The same open file, with its position and its mode of appending.
    pub fn duplicate(descriptor: i32) -> io::Result<File> {
        // SAFETY: the call takes any number, and what it returns is a new descriptor of our own.
        match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 3) } {
            -1 => Err(io::Error::last_os_error()),
            new => Ok(unsafe { File::from_raw_fd(new) }),
        }
    }

    /// Gives `new` the owner and group of `old`, if this process may.
    pub fn copy_owner(old: &Metadata, new: &File) -> bool {
        let is_same = |new: Metadata| (new.uid(), new.gid()) == (old.uid(), old.gid());
        new.metadata().is_ok_and(is_same) || fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
    }
}

#[cfg(windows)]
pub use windows::*;

#[cfg(windows)]
mod windows {
    use std::os::windows::io::AsHandle;

    use super::{File, Identity, Metadata, STDIN, STDOUT, io};

    pub(super) fn identity(_: &Metadata) -> Option<Identity> {
        None
    }

    pub fn duplicate(descriptor: i32) -> io::Result<File> {
        let handle = match descriptor {
            STDIN => io::stdin().as_handle().try_clone_to_owned(),
            STDOUT => io::stdout().as_handle().try_clone_to_owned(),
            _ => io::stderr().as_handle().try_clone_to_owned(),
        };
        handle.map(File::from)
    }

    pub fn copy_owner(_: &Metadata, _: &File) -> bool {
        true
    }
}
