//! The one graph in a tar archive (ustar, GNU or pax), read as a stream.

use std::io::{self, Read};

use super::words::{natural, shown};
use crate::error::{Error, ErrorKind};

pub(crate) const BLOCK: usize = 512;
/// The most bytes of a long name or a pax record.
const MAX_EXTENSION_BYTES: u64 = 1 << 20;
/// How the names of files start that accompany a graph: notes, KONECT's tables, macOS's metadata.
const COMPANIONS: [&str; 6] = ["readme", "license", "meta.", "ent.", "rel.", "."];

pub(crate) fn is_archive(head: &[u8]) -> bool {
    head.len() == BLOCK && head[257..].starts_with(b"ustar") && head[..265].contains(&0)
}

pub(crate) struct Member<R> {
    archive: R,
    name: Vec<u8>,
    size: u64,
    left: u64,
    finished: bool,
}

impl<R: Read> Member<R> {
    pub fn open(mut archive: R, file_name: &mut String) -> Result<Self, Error> {
        let (name, size) = next_file(&mut archive)?
            .ok_or_else(|| Error::new(ErrorKind::Malformed, "the tar archive holds no graph"))?;
        *file_name = String::from_utf8_lossy(&name).into_owned();
        Ok(Self { archive, name, size, left: size, finished: false })
    }

    /// Reads the rest of the archive, so that a second graph or a bad checksum is noticed.
    fn finish(&mut self) -> io::Result<()> {
        skip(&mut self.archive, padding(self.size))?;
        if let Some((other, _)) = next_file(&mut self.archive)? {
            let (first, other) = (shown(&self.name), shown(&other));
            let cause = format!("the tar archive holds both {first} and {other}; unpack one");
            return Err(io::Error::other(Error::new(ErrorKind::Ambiguous, cause)));
        }
        io::copy(&mut self.archive, &mut io::sink()).map(drop)
    }
}

impl<R: Read> Read for Member<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 {
            if !std::mem::replace(&mut self.finished, true) {
                self.finish()?;
            }
            return Ok(0);
        }
        let count = self.archive.by_ref().take(self.left).read(buffer)?;
        self.left -= count as u64;
        if count == 0 && !buffer.is_empty() { Err(damaged()) } else { Ok(count) }
    }
}

/// Moves to the data of the next file that could be a graph, and gives its name and size.
fn next_file(archive: &mut impl Read) -> io::Result<Option<(Vec<u8>, u64)>> {
    let (mut long_name, mut long_size) = (None, None);
    loop {
        let block = take(archive, BLOCK as u64)?;
        if block.iter().all(|&byte| byte == 0) {
            return Ok(None);
        }
        let size = number(&block[124..136]).ok_or_else(damaged)?;
        let kind = block[156];
        if matches!(kind, b'L' | b'x') && size <= MAX_EXTENSION_BYTES {
            let data = take(archive, size + padding(size))?;
            if kind == b'L' {
                long_name = Some(before_nul(&data).to_vec());
            } else {
                long_name = pax_value(&data, b" path=").map(<[u8]>::to_vec);
                long_size = pax_value(&data, b" size=").and_then(natural);
            }
            continue;
        }
        let size = long_size.take().unwrap_or(size);
        let path = long_name.take().unwrap_or_else(|| before_nul(&block[..100]).to_vec());
        let name = path.rsplit(|&byte| byte == b'/').next().unwrap_or(&[]).to_ascii_lowercase();
        if matches!(kind, b'0' | b'7' | 0)
            && !COMPANIONS.iter().any(|start| name.starts_with(start.as_bytes()))
        {
            return Ok(Some((path, size)));
        }
        skip(archive, size.saturating_add(padding(size)))?;
    }
}

/// Octal digits, or big-endian bytes after a set top bit.
fn number(field: &[u8]) -> Option<u64> {
    if field[0] == 0x80 {
        return Some(u64::from_be_bytes(*field.last_chunk()?));
    }
    u64::from_str_radix(str::from_utf8(before_nul(field)).ok()?.trim(), 8).ok()
}

fn pax_value<'a>(records: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    records.split(|&byte| byte == b'\n').find_map(|record| {
        record[record.iter().take_while(|byte| byte.is_ascii_digit()).count()..].strip_prefix(key)
    })
}

fn before_nul(field: &[u8]) -> &[u8] {
    &field[..memchr::memchr(0, field).unwrap_or(field.len())]
}

fn padding(size: u64) -> u64 {
    size.wrapping_neg() % BLOCK as u64
}

fn take(archive: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if archive.take(count).read_to_end(&mut bytes)? as u64 == count {
        Ok(bytes)
    } else {
        Err(damaged())
    }
}

fn skip(archive: &mut impl Read, count: u64) -> io::Result<()> {
    if io::copy(&mut archive.take(count), &mut io::sink())? == count {
        Ok(())
    } else {
        Err(damaged())
    }
}

fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the tar archive is damaged or cut off")
}
