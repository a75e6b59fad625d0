//! From bytes to lines: unpacking, encodings, the scanner and the words of a line. Nothing here
//! knows of graphs.

mod archive;
mod compression;

mod number_format;
pub(crate) mod scanner;
pub(crate) mod unpack;
pub(crate) mod workbook;

pub(crate) type ByteSource<'a> = Box<dyn std::io::Read + 'a>;
