//! From the bytes of a file to its text: takes off compression and archives, and decodes UTF-16.

use std::io::{self, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::scanner::Scanner;
use super::{ByteSource, archive, compression};
use crate::base::error::{Error, ErrorKind};

/// The most layers of packing. A `.tar.gz` of a `.xz` has three.
const MAX_LAYERS: usize = 4;

pub(super) const SHAPEFILE: &str = "a Shapefile; convert it to GeoJSON with GeoPandas or ogr2ogr";

/// The first bytes of files that are not read, and what to call them.
const UNSUPPORTED: [(&[u8], &str); 14] = [
    (b"\0\0\x27\x0a", SHAPEFILE),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted workbook; save it as .xlsx or CSV"),
    (b"7z\xbc\xaf", "a 7z archive; unpack it first"),
    (b"%PDF-", "a PDF document, not a graph"),
    (b"\x93NUMPY", "a binary NumPy array; save it with savetxt or mmwrite"),
    (b"\x80\x03", "a Python pickle; save the graph as text"),
    (b"\x80\x04", "a Python pickle; save the graph as text"),
    (b"\x80\x05", "a Python pickle; save the graph as text"),
    (b"MATLAB 5", "a MATLAB file; save it in the Matrix Market format"),
    (b"\x89HDF", "an HDF5 file; save it as CSV"),
    (b"PAR1\x15", "a Parquet table; save it as CSV"),
    (b"ARROW1\0", "a Feather table; save it as CSV"),
    (b"ORC\x11", "an ORC table; save it as CSV"),
    (
        b"SQLite format 3\0",
        "a database or a GeoPackage; save the table as CSV, or convert the layer to GeoJSON with GeoPandas or ogr2ogr",
    ),
];

pub(crate) enum Unpacked<'a> {
    /// UTF-8, or the bytes of a code page as they are.
    Text(ByteSource<'a>),
    Workbook(&'a [u8]),
}

/// It also gets the name of the file, or of an archive's member.
type ReadContent<'a, T> = &'a mut dyn FnMut(Unpacked, &str) -> Result<T, Error>;

/// Calls `read` once, with what `source` holds.
pub(crate) fn with_content<T>(
    source: ByteSource,
    name: &str,
    read: ReadContent<T>,
) -> Result<T, Error> {
    peel(source, name, 0, read)
}

/// The same for what can only be text.
pub(crate) fn with_text<T>(
    source: impl Read,
    mut read: impl FnMut(Scanner) -> Result<T, Error>,
) -> Result<T, Error> {
    with_content(Box::new(source), "", &mut |unpacked, _| match unpacked {
        Unpacked::Text(text) => read(Scanner::new(text)),
        Unpacked::Workbook(_) => {
            Err(Error::malformed(1, "this file is a workbook, where text is expected"))
        }
    })
}

fn peel<T>(
    mut source: ByteSource,
    name: &str,
    layers: usize,
    read: ReadContent<T>,
) -> Result<T, Error> {
    if layers > MAX_LAYERS {
        let cause = format!("the file is packed more than {MAX_LAYERS} times");
        return Err(Error::new(ErrorKind::TooLarge, cause));
    }
    let head = head(&mut source)?;
    let mut whole = Box::new(Cursor::new(head.clone()).chain(source));
    let mut inner = |source: ByteSource, name: &str| peel(source, name, layers + 1, read);
    if let Some(decoder) = compression::decoder(&head) {
        inner(decoder(whole), name)
    } else if archive::is_tar(&head) {
        archive::in_tar(whole, &mut inner)
    } else if head.starts_with(b"PK\x03\x04") {
        // A zip archive has its directory at the end, so its packed bytes are held in memory.
        let mut bytes = Vec::new();
        whole.read_to_end(&mut bytes)?;
        if !archive::is_workbook(&bytes) {
            return archive::in_zip(&bytes, &mut inner);
        }
        read(Unpacked::Workbook(&bytes), name)
    } else if head.get(4..).is_some_and(|rest| rest.starts_with(b"\x0a"))
        && head.starts_with(b"\0\0")
    {
        // Its first block has its length before it.
        Err(Error::malformed(
            1,
            "this file is an OpenStreetMap PBF extract; save its streets as GraphML, or its points as CSV",
        ))
    } else if let Some((_, what)) = UNSUPPORTED.iter().find(|(mark, _)| head.starts_with(mark)) {
        Err(Error::malformed(1, format!("this file is {what}")))
    } else {
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(whole);
        read(Unpacked::Text(Box::new(text)), name)
    }
}

/// Enough bytes to tell what follows. It does not wait for more than one line of text.
fn head(source: &mut ByteSource) -> io::Result<Vec<u8>> {
    let (mut head, mut length) = (vec![0; archive::TAR_BLOCK], 0);
    // The marks of packed files are binary, and may hold a line end.
    let has_line = |head: &[u8]| {
        let is_text = head.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
        head.contains(&b'\n') && (head.len() >= 6 || is_text && head.len() > 1)
    };
    while length < head.len() && !has_line(&head[..length]) {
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
