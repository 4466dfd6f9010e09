//! Opens a file or standard input, and takes off gzip and wide encodings.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::Bytes;
use super::again::Again;
use crate::failure::{Failure, Result};
use crate::input::options::InputArgs;
use crate::progress;

/// Formats that are recognised only to be named in a refusal.
const FOREIGN: [(&[u8], &str); 9] = [
    (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook; save it as plain xlsx or CSV"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it into a pipe"),
    (b"\xfd7zX", "compressed with xz; unpack it into a pipe"),
    (b"BZh9", "compressed with bzip2; unpack it into a pipe"),
    (b"PAR1\x15", "a Parquet file; export it as CSV"),
    (b"\x93NUM", "a NumPy array; save it as text"),
    (b"%PDF", "a PDF document"),
];

/// An open input.
pub struct Source {
    pub name: String,
    /// Text in an encoding that extends ASCII, or else a workbook.
    pub bytes: Bytes,
    pub is_workbook: bool,
    /// Whether a read may have to wait for a writer.
    pub is_pipe: bool,
    pub packing: Option<&'static str>,
    pub encoding: &'static Encoding,
    pub again: Option<Again>,
}

pub fn is_stdin(path: Option<&Path>) -> bool {
    path.is_none_or(|path| path == "-")
}

impl Source {
    /// Opens `path`, to be read `twice` or once. Standard input is taken from `stdin`, which serves
    /// only once.
    pub fn open(
        path: Option<&Path>,
        stdin: &mut Option<Bytes>,
        args: &InputArgs,
        twice: bool,
    ) -> Result<Self> {
        let path = path.filter(|_| !is_stdin(path));
        let name = path.map_or("<stdin>".to_owned(), |path| path.display().to_string());
        let mut open = || {
            let (mut bytes, file) = match path {
                Some(path) => open_file(path)?,
                None => (stdin.take().expect("checked with the call"), None),
            };
            let again = match &file {
                _ if !twice => None,
                Some(file) => Some(Again::of_file(file)?),
                None => Some(Again::of_pipe(&mut bytes)),
            };
            Ok(Self { again, ..unwrap(&name, bytes, file, args)? })
        };
        open().map_err(|error: io::Error| Failure::in_file(&name, error))
    }

    pub fn reopen(name: &str, again: Again, args: &InputArgs) -> Result<Self> {
        let source = again.open().and_then(|(bytes, file)| unwrap(name, bytes, file, args));
        source.map_err(|error| Failure::in_file(name, error))
    }
}

/// The bytes of a path, and its handle if it is an ordinary file.
fn open_file(path: &Path) -> io::Result<(Bytes, Option<File>)> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    let handle = metadata.is_file().then(|| file.try_clone()).transpose()?;
    Ok((progress::reading(file, metadata.len()), handle))
}

fn unwrap(name: &str, bytes: Bytes, file: Option<File>, args: &InputArgs) -> io::Result<Source> {
    let (mut start, mut bytes) = peek(bytes)?;
    let packing = start.starts_with(b"\x1f\x8b").then_some("gzip");
    if packing.is_some() {
        let limit = args.max_unpacked;
        (start, bytes) =
            peek(Box::new(Unpacked { inner: MultiGzDecoder::new(bytes), size: 0, limit }))?;
    }
    let (name, is_pipe) = (name.to_owned(), file.is_none());
    let source = |bytes, is_workbook, encoding| Source {
        name,
        bytes,
        is_workbook,
        is_pipe,
        packing,
        encoding,
        again: None,
    };
    if let Some((_, what)) = FOREIGN.iter().find(|format| start.starts_with(format.0)) {
        return Err(io::Error::other(format!("this is {what}")));
    }
    if start.starts_with(b"PK\x03\x04") {
        return Ok(source(bytes, true, UTF_8));
    }
    let marked = Encoding::for_bom(&start);
    bytes.read_exact(&mut [0; 3][..marked.map_or(0, |(_, len)| len)])?;
    let unmarked = match start[..] {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    };
    let encoding = marked.map(|mark| mark.0).or(args.encoding).or(unmarked).unwrap_or(UTF_8);
    if encoding != UTF_8 {
        bytes = Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes));
    }
    Ok(source(bytes, false, encoding))
}

/// The first few bytes, and the whole stream. It never waits for more than one line.
fn peek(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut start = vec![0; 8];
    let mut len = 0;
    // In UTF-16 a zero byte completes the line end, and it takes four bytes to tell.
    while len < 5 && (start[..len].last() != Some(&b'\n') || len == 3 && start[1] == 0) {
        match bytes.read(&mut start[len..]) {
            // A terminal ends its input only once, so it is not asked again.
            Ok(0) => {
                bytes = Box::new(io::empty());
                break;
            }
            Ok(count) => len += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    start.truncate(len);
    Ok((start.clone(), Box::new(Cursor::new(start).chain(bytes))))
}

pub fn too_much_unpacked(limit: u64) -> String {
    format!("it unpacks to more than the limit of {limit} bytes (--max-unpacked)")
}

/// A gzip stream that stops at a limit.
struct Unpacked {
    inner: MultiGzDecoder<Bytes>,
    size: u64,
    limit: u64,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error: io::Error| {
            io::Error::new(error.kind(), format!("the gzip data is damaged or cut short: {error}"))
        };
        let count = self.inner.read(buffer).map_err(damaged)?;
        self.size += count as u64;
        if self.size > self.limit {
            return Err(io::Error::other(too_much_unpacked(self.limit)));
        }
        Ok(count)
    }
}
