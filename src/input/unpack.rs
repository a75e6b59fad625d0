//! From the bytes of a file to its text: takes off gzip, xz and tar, and decodes wide characters.

use std::io::{self, BufReader, Cursor, Read};

use flate2::read::MultiGzDecoder;
use lzma_rust2::XzReader;

use super::encoding::Wide;
use super::tar;
use crate::error::{Error, ErrorKind};

pub(crate) type Source<'a> = Box<dyn Read + 'a>;

/// The most layers of packing. A `.tar.gz` of a `.xz` has three.
const MAX_LAYERS: usize = 4;
/// The most memory for the xz decoder, in KiB. The largest dictionary that `xz` writes fits.
const XZ_MEMORY: u32 = 2 << 20;

/// The first bytes of files that are not read, and what to call them.
const UNSUPPORTED: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "a workbook; save it as CSV"),
    (b"BZh91AY&SY", "packed with bzip2; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd; unpack it first"),
    (b"7z\xbc\xaf", "a 7z archive; unpack it first"),
    (b"%PDF-", "a PDF document, not a graph"),
];

/// The text in `source`, as UTF-8 or in a code page. `name` becomes that of an archive's member.
pub(crate) fn text<'a>(mut source: Source<'a>, name: &mut String) -> Result<Source<'a>, Error> {
    for _ in 0..=MAX_LAYERS {
        let head = head(&mut source)?;
        let whole = Cursor::new(head.clone()).chain(source);
        source = if head.starts_with(b"\x1f\x8b") {
            Box::new(Decoder("gzip", MultiGzDecoder::new(whole)))
        } else if head.starts_with(b"\xfd7zXZ\0") {
            Box::new(Decoder("xz", XzReader::new_mem_limit(BufReader::new(whole), true, XZ_MEMORY)))
        } else if tar::is_archive(&head) {
            Box::new(tar::Member::open(whole, name)?)
        } else if let Some((_, what)) = UNSUPPORTED.iter().find(|(mark, _)| head.starts_with(mark))
        {
            return Err(Error::malformed(1, format!("this file is {what}")));
        } else {
            return Ok(Wide::decode(&head, whole));
        };
    }
    let cause = format!("the file is packed more than {MAX_LAYERS} times");
    Err(Error::new(ErrorKind::TooLarge, cause))
}

/// Enough bytes to tell what follows. It does not wait for more than one line of text.
fn head(source: &mut Source) -> io::Result<Vec<u8>> {
    let (mut head, mut length) = (vec![0; tar::BLOCK], 0);
    while length < head.len() && (length < 6 || !head[..length].contains(&b'\n')) {
        match source.read(&mut head[length..]) {
            Ok(0) => {
                // A terminal would wait for a second end of input.
                *source = Box::new(io::empty());
                break;
            }
            Ok(count) => length += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    head.truncate(length);
    Ok(head)
}

/// Names the layer in a decoder's errors.
struct Decoder<R>(&'static str, R);

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| {
            let cause = format!("the {} data is damaged or cut off: {error}", self.0);
            if error.raw_os_error().is_some() { error } else { io::Error::new(error.kind(), cause) }
        })
    }
}
