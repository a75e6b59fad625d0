//! The one graph in a tar or zip archive. Notes and side files are passed over, and a second graph
//! is an error.

use std::io::{self, Cursor, Read};

use super::ByteSource;
use super::compression::{damaged, named};
use crate::base::error::{Error, ErrorKind};
use crate::base::words::shown;

pub(super) const TAR_BLOCK: usize = 512;
/// How the names of files start that accompany any graph: notes and metadata.
const NOTES: [&str; 6] = ["readme", "license", "meta.", ".", "desktop.ini", "thumbs.db"];
/// The same for the tables that KONECT puts beside `out.NAME`.
const KONECT_TABLES: [&str; 2] = ["ent.", "rel."];
/// Members that show a zip archive to be something else.
const MARKS: [(&str, &str); 5] = [
    ("agency.txt", "a GTFS feed; unpack it, and read the places in its stops.txt"),
    (".shp", super::unpack::SHAPEFILE),
    ("[Content_Types].xml", "an office document; save its table as .xlsx or CSV"),
    ("mimetype", "an office document; save its table as .xlsx or CSV"),
    (".npy", "a binary NumPy archive; save it with savetxt or mmwrite"),
];

type ReadMember<'a, T> = &'a mut dyn FnMut(ByteSource, &str) -> Result<T, Error>;

pub(super) fn is_tar(head: &[u8]) -> bool {
    head.len() == TAR_BLOCK && head[257..].starts_with(b"ustar") && head[..265].contains(&0)
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn is_note(path: &str) -> bool {
    let name = file_name(path).to_ascii_lowercase();
    NOTES.iter().any(|start| name.starts_with(start))
}

fn is_konect_table(path: &str) -> bool {
    KONECT_TABLES.iter().any(|start| file_name(path).starts_with(start))
}

/// Whether it is a side file if the archive has its main file.
fn may_be_side_file(path: &str) -> bool {
    is_konect_table(path) || main_file(path).is_some()
}

/// SuiteSparse puts `NAME_*` beside `NAME/NAME.mtx`, and Network Repository `NAME.node_labels`
/// and the like beside `NAME.edges`.
fn is_side_file(path: &str, main: &str) -> bool {
    if file_name(main).starts_with("out.") {
        return is_konect_table(path);
    }
    let Some((stem, kind @ ("mtx" | "edges"))) = main.rsplit_once('.') else { return false };
    match path.strip_prefix(stem) {
        Some(rest) if rest.starts_with('_') => {
            kind == "mtx" && main_file(path).as_deref() == Some(main)
        }
        Some(rest) => {
            [".node", ".link", ".graph_", ".types"].iter().any(|side| rest.starts_with(side))
        }
        None => false,
    }
}

/// The file that `path` would be a side file of.
fn main_file(path: &str) -> Option<String> {
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    let own = file_name(folder);
    if !own.is_empty() && name.strip_prefix(own).is_some_and(|rest| rest.starts_with('_')) {
        return Some(format!("{folder}/{own}.mtx"));
    }
    let edges = format!("{}.edges", path.rsplit_once('.')?.0);
    is_side_file(path, &edges).then_some(edges)
}

fn no_graph() -> Error {
    Error::new(ErrorKind::Malformed, "the archive holds no graph")
}

fn two_graphs(first: &str, second: &str) -> Error {
    let first = shown(first.as_bytes());
    let second = shown(second.as_bytes());
    let cause = format!("the archive holds both {first} and {second}; unpack one");
    Error::new(ErrorKind::Ambiguous, cause)
}

/// Reads the archive as a stream, and to its end, so that a second graph or a bad checksum shows.
pub(super) fn in_tar<T>(source: ByteSource, read: ReadMember<T>) -> Result<T, Error> {
    let broken = |error| Error::from(damaged("tar", error));
    let mut archive = tar::Archive::new(Unending(source));
    // A file that looks like a side file waits in memory, in case its main file never comes.
    let mut found = None;
    let mut waiting = Vec::new();
    let mut paths = Vec::new();
    for entry in archive.entries().map_err(broken)? {
        let entry = entry.map_err(broken)?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let kind = entry.header().entry_type();
        if !(kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse()) || is_note(&path) {
            continue;
        }
        let mut member = Box::new(entry);
        if found.is_none() && !may_be_side_file(&path) {
            found = Some((read(member, &path)?, path.clone()));
        } else if paths.is_empty() {
            member.read_to_end(&mut waiting)?;
        }
        paths.push(path);
    }
    io::copy(&mut archive.into_inner().0, &mut io::sink())?;
    let main = only_graph(&paths)?;
    match found {
        Some((graph, path)) if path == *main => Ok(graph),
        Some((_, path)) => Err(two_graphs(&path, main)),
        None => read(Box::new(&waiting[..]), main),
    }
}

pub(super) fn is_workbook(zip: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(zip))
        .is_ok_and(|archive| archive.index_for_name("xl/workbook.xml").is_some())
}

pub(super) fn in_zip<T>(bytes: &[u8], read: ReadMember<T>) -> Result<T, Error> {
    let broken = |error| Error::from(damaged("zip", io::Error::other(error)));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let paths = archive.file_names().map(|path| path.map(String::from));
    let mut paths: Vec<String> = paths.collect::<Result<_, _>>().map_err(broken)?;
    let is_there = |mark| paths.iter().any(|path| path.ends_with(mark));
    if let Some((_, what)) = MARKS.iter().find(|(mark, _)| is_there(mark)) {
        return Err(Error::malformed(1, format!("this file is {what}")));
    }
    paths.retain(|path| !path.ends_with(['/', '\\']) && !is_note(path));
    // Windows writes backslashes between folders.
    let slashed: Vec<String> = paths.iter().map(|path| path.replace('\\', "/")).collect();
    let main = only_graph(&slashed)?;
    let stored = &paths[slashed.iter().take_while(|path| *path != main).count()];
    let member = archive.by_name(stored).map_err(|error| match error {
        zip::result::ZipError::UnsupportedArchive(why) => Error::new(
            ErrorKind::Malformed,
            format!("cannot read this zip archive ({why}); unpack it first"),
        ),
        _ => broken(error),
    })?;
    read(named("zip", member), main)
}

fn only_graph(paths: &[String]) -> Result<&String, Error> {
    let main = paths.iter().position(|path| !may_be_side_file(path)).unwrap_or(0);
    let name = paths.get(main).ok_or_else(no_graph)?;
    match paths.iter().enumerate().find(|&(at, path)| at != main && !is_side_file(path, name)) {
        Some((_, other)) => Err(two_graphs(name, other)),
        None => Ok(name),
    }
}

/// A tar archive marks its own end, but the crate would let it stop anywhere without a word.
struct Unending<'a>(ByteSource<'a>);

impl Read for Unending<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() => Err(io::Error::other("the tar archive is cut off")),
            count => Ok(count),
        }
    }
}
