//! What the system knows of files: which are the same, which are open already, and who owns them.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

pub const STDIN: i32 = 0;
pub const STDOUT: i32 = 1;
pub const STDERR: i32 = 2;
const MAX_LINKS: usize = 40;

/// The same for all names and descriptors of one regular file.
#[derive(PartialEq)]
pub struct Identity(Key);

impl Identity {
    pub fn of_path(path: &Path) -> Option<Self> {
        let found = fs::metadata(path).ok().filter(Metadata::is_file)?;
        key(&found, || File::open(path)).map(Self)
    }

    pub fn of_descriptor(descriptor: i32) -> Option<Self> {
        let file = duplicate(descriptor).ok()?;
        let found = file.metadata().ok().filter(Metadata::is_file)?;
        key(&found, || Ok(file)).map(Self)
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

    use super::{File, Metadata, Path, io};

    /// The device and the inode. They need no right to read the file.
    pub(super) type Key = (u64, u64);

    pub(super) fn key(found: &Metadata, _open: impl FnOnce() -> io::Result<File>) -> Option<Key> {
        Some((found.dev(), found.ino()))
    }

    /// Here a device is known by its metadata.
    pub fn is_device_name(_: &Path) -> bool {
        false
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

    use std::path::{Component, Prefix};

    use super::{File, Metadata, Path, STDIN, STDOUT, io};

    pub(super) type Key = same_file::Handle;

    pub(super) fn key(_: &Metadata, open: impl FnOnce() -> io::Result<File>) -> Option<Key> {
        open().and_then(Key::from_file).ok()
    }

    /// Such as `NUL`, `CON` or a named pipe, which are in no folder.
    pub fn is_device_name(path: &Path) -> bool {
        let Ok(path) = std::path::absolute(path) else { return false };
        matches!(path.components().next(), Some(Component::Prefix(own)) if matches!(own.kind(), Prefix::DeviceNS(_)))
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
