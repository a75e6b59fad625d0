//! From bytes to lines: unpacking, encodings, the scanner and the words of a line. Nothing here
//! knows of graphs.

pub(crate) mod encoding;
pub(crate) mod scanner;
mod tar;
pub(crate) mod unpack;
pub(crate) mod words;
