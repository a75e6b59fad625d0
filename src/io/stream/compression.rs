//! gzip, xz, bzip2 and zstd. Each may have several streams in a row, and each checksum is checked.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::ByteSource;

/// The most memory for the xz decoder, in KiB. The largest dictionary that `xz` writes fits.
const XZ_MEMORY: u32 = 2 << 20;
const BUFFER_BYTES: usize = 1 << 15;

/// The decoder for a file that starts with `head`, if it is compressed.
pub(super) fn decoder(head: &[u8]) -> Option<fn(ByteSource) -> ByteSource> {
    fn buffered(source: ByteSource) -> BufReader<ByteSource> {
        BufReader::with_capacity(BUFFER_BYTES, source)
    }
    Some(match head {
        [0x1f, 0x8b, ..] => |source| named("gzip", Streams(Some(GzDecoder::new(buffered(source))))),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            |source| named("xz", XzReader::new_mem_limit(buffered(source), true, XZ_MEMORY))
        }
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', ..]
        | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
            |source| named("bzip2", Streams(Some(BzDecoder::new(buffered(source)))))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            |source| named("zstd", Zstd { source: buffered(source), frame: FrameDecoder::new() })
        }
        _ => return None,
    })
}

/// Names the layer in a decoder's errors.
pub(super) fn named<'a>(layer: &'static str, decoder: impl Read + 'a) -> ByteSource<'a> {
    Box::new(Named(layer, decoder))
}

pub(super) fn damaged(layer: &str, error: io::Error) -> io::Error {
    let text = error.to_string().replace(char::is_control, " ");
    let cause = format!("the {layer} data is damaged or cut off: {text}");
    if error.raw_os_error().is_some() { error } else { io::Error::new(error.kind(), cause) }
}

struct Named<R>(&'static str, R);

impl<R: Read> Read for Named<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| damaged(self.0, error))
    }
}

/// Skips the zeros that fill a tape block, and says whether anything follows.
fn has_more(source: &mut BufReader<ByteSource>) -> io::Result<bool> {
    while source.fill_buf()?.first() == Some(&0) {
        source.consume(1);
    }
    Ok(!source.buffer().is_empty())
}

/// A decoder of one stream.
trait StreamDecoder<'a>: Read {
    fn start(source: BufReader<ByteSource<'a>>) -> Self;
    fn rest(self) -> BufReader<ByteSource<'a>>;
}

macro_rules! streams {
    ($($decoder:ident),*) => {$(
        impl<'a> StreamDecoder<'a> for $decoder<BufReader<ByteSource<'a>>> {
            fn start(source: BufReader<ByteSource<'a>>) -> Self {
                Self::new(source)
            }

            fn rest(self) -> BufReader<ByteSource<'a>> {
                self.into_inner()
            }
        }
    )*};
}
streams!(GzDecoder, BzDecoder);

/// Unlike the crates' own decoders for several streams, it allows zeros after each.
struct Streams<S>(Option<S>);

impl<'a, S: StreamDecoder<'a>> Read for Streams<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = &mut self.0 {
            let count = stream.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(mut rest) = self.0.take().map(S::rest)
                && has_more(&mut rest)?
            {
                self.0 = Some(S::start(rest));
            }
        }
        Ok(0)
    }
}

struct Zstd<'a> {
    source: BufReader<ByteSource<'a>>,
    frame: FrameDecoder,
}

impl Read for Zstd<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self { source, frame } = self;
        while frame.can_collect() == 0 {
            if !frame.is_finished() {
                let step = BlockDecodingStrategy::UptoBlocks(1);
                frame.decode_blocks(&mut *source, step).map_err(io::Error::other)?;
                continue;
            }
            let stored = frame.get_checksum_from_data();
            if stored.is_some() && stored != frame.get_calculated_checksum() {
                return Err(io::Error::other("wrong checksum"));
            }
            if !has_more(source)? {
                return Ok(0);
            }
            // A decoder that is used again refuses the large windows of zstd's long mode.
            *frame = FrameDecoder::new();
            match frame.reset(&mut *source) {
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => drop(io::copy(&mut source.take(length.into()), &mut io::sink())?),
                outcome => outcome.map_err(io::Error::other)?,
            }
        }
        frame.read(buffer)
    }
}
