//! Takes off compression, up to a limit.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::Bytes;

/// The most memory for the dictionary of xz, in KiB. `xz -9` takes a quarter of it.
const MAX_XZ_MEMORY: u32 = 260 << 10;

/// Takes off the compression of a stream with this `start`, and names it, if it has one.
pub fn unpack(start: &[u8], bytes: Bytes, limit: u64) -> Result<(&'static str, Bytes), Bytes> {
    let (name, inner): (_, Bytes) = match start {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(MultiGzDecoder::new(bytes))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", Box::new(Zstd::new(BufReader::new(bytes))))
        }
        [0xfd, b'7', b'z', b'X', ..] => {
            ("xz", Box::new(XzReader::new_mem_limit(BufReader::new(bytes), true, MAX_XZ_MEMORY)))
        }
        [b'B', b'Z', b'h', b'1'..=b'9', b'1' | 0x17, ..] => {
            ("bzip2", Box::new(MultiBzDecoder::new(bytes)))
        }
        _ => return Err(bytes),
    };
    Ok((name, limited(name, inner, limit)))
}

/// What a decoder of this `name` gives, up to a limit.
pub fn limited(name: &'static str, inner: Bytes, limit: u64) -> Bytes {
    Box::new(Limited { name, inner, size: 0, limit })
}

pub fn too_much_unpacked(limit: u64) -> String {
    format!("it unpacks to more than the limit of {limit} bytes (--max-unpacked)")
}

struct Limited {
    name: &'static str,
    inner: Bytes,
    size: u64,
    limit: u64,
}

impl Read for Limited {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer).map_err(|error| {
            let cause = format!("the {} data is damaged or cut short: {error}", self.name);
            io::Error::new(error.kind(), cause)
        })?;
        self.size += count as u64;
        if self.size > self.limit {
            return Err(io::Error::other(too_much_unpacked(self.limit)));
        }
        Ok(count)
    }
}

/// Every frame of a zstd stream. The crate's own reader stops after one, and checks no sum.
pub struct Zstd<R> {
    source: R,
    decoder: FrameDecoder,
    in_frame: bool,
}

impl<R: BufRead> Zstd<R> {
    pub fn new(source: R) -> Self {
        Self { source, decoder: FrameDecoder::new(), in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.decoder.reset(&mut self.source) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut (&mut self.source).take(length), &mut io::sink())? < length {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if self.decoder.is_finished() {
                let stated = self.decoder.get_checksum_from_data();
                if stated.is_some() && stated != self.decoder.get_calculated_checksum() {
                    return Err(io::Error::other("the checksum does not match"));
                }
                self.in_frame = false;
            } else {
                let one = BlockDecodingStrategy::UptoBlocks(1);
                self.decoder.decode_blocks(&mut self.source, one).map_err(io::Error::other)?;
            }
        }
    }
}
