//! Opens a file or standard input, and takes off compression and wide encodings.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Bytes;
use super::again::Again;
use super::archive::{self, Zipped};
use super::held::Held;
use super::packing::unpack;
use crate::failure::{Failure, Result};
use crate::input::options::InputArgs;
use crate::progress;

/// Formats that are recognised only to be named in a refusal.
const FOREIGN: [(&[u8], &str); 9] = [
    (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
    (b"7z\xbc\xaf", "a 7z archive; unpack it into a pipe"),
    (b"Rar!\x1a", "a RAR archive; unpack it into a pipe"),
    (b"\x04\x22\x4d\x18", "compressed with lz4; unpack it into a pipe"),
    (b"ARROW1\0", "an Arrow file; save it as Parquet or CSV"),
    (b"PARE\x15", "an encrypted Parquet file"),
    (b"\x93NUM", "a NumPy array; save it as text"),
    (b"%PDF", "a PDF document"),
];

/// A file whose table is not stored as text.
pub enum Container {
    Xlsx(Held),
    Xls(Held),
    Ods(Held),
    Parquet(#[cfg_attr(not(feature = "parquet"), expect(dead_code))] Held),
}

/// An open input.
pub struct Source {
    pub name: String,
    /// Text in an encoding that extends ASCII. A container has none.
    pub bytes: Bytes,
    pub container: Option<Container>,
    /// Whether a read may have to wait for a writer.
    pub is_pipe: bool,
    /// The kinds of compression that were taken off, from the outside in.
    pub packing: Vec<&'static str>,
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

fn unwrap(
    name: &str,
    mut bytes: Bytes,
    mut file: Option<File>,
    args: &InputArgs,
) -> io::Result<Source> {
    let (limit, is_pipe, mut packing) = (args.max_unpacked, file.is_none(), Vec::new());
    let source = |bytes, container, packing, encoding| Source {
        name: name.to_owned(),
        bytes,
        container,
        is_pipe,
        packing,
        encoding,
        again: None,
    };
    loop {
        let start;
        (start, bytes) = peek(bytes)?;
        if let Some((_, what)) = FOREIGN.iter().find(|format| start.starts_with(format.0)) {
            return Err(io::Error::other(format!("this is {what}")));
        }
        // Only the outermost layer is the file itself.
        let file = file.take();
        let hold = |bytes| Held::new(bytes, file, limit);
        let contained =
            |container, packing| Ok(source(Box::new(io::empty()), Some(container), packing, UTF_8));
        let layer;
        (layer, bytes) = match start[..] {
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return contained(Container::Xls(hold(bytes)?), packing);
            }
            [b'P', b'A', b'R', b'1', 0x15, ..] => {
                return contained(Container::Parquet(hold(bytes)?), packing);
            }
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                let held = hold(bytes)?;
                match archive::open(&held, limit)? {
                    Zipped::Xlsx => return contained(Container::Xlsx(held), packing),
                    Zipped::Ods => return contained(Container::Ods(held), packing),
                    Zipped::File(bytes) => ("zip", bytes),
                }
            }
            _ => match unpack(&start, bytes, limit) {
                Ok(unpacked) => unpacked,
                Err(text) => {
                    let (text, encoding) = decode(&start, text, args)?;
                    return Ok(source(text, None, packing, encoding));
                }
            },
        };
        // An archive can be made to hold itself.
        if packing.contains(&layer) {
            return Err(io::Error::other(format!("this is packed with {layer} twice; unpack it")));
        }
        packing.push(layer);
    }
}

/// The text of a stream with this `start`, without its byte-order mark, and the encoding that it had.
fn decode(
    start: &[u8],
    mut bytes: Bytes,
    args: &InputArgs,
) -> io::Result<(Bytes, &'static Encoding)> {
    let marked = Encoding::for_bom(start);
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
    Ok((bytes, encoding))
}

/// The first few bytes, and the whole stream. It never waits for more than one line.
fn peek(mut bytes: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut start = vec![0; 8];
    let mut len = 0;
    let may_be_foreign = |start: &[u8]| {
        FOREIGN.iter().any(|(mark, _)| mark.len() > start.len() && mark.starts_with(start))
    };
    // In UTF-16 a zero byte completes the line end, and it takes four bytes to tell.
    while len < 5 && (start[..len].last() != Some(&b'\n') || len == 3 && start[1] == 0)
        || may_be_foreign(&start[..len])
    {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_that_arrives_in_pieces_is_seen_whole() {
        for (mark, _) in FOREIGN {
            for (first, rest) in (1..mark.len()).map(|at| mark.split_at(at)) {
                assert_eq!(peek(Box::new(first.chain(rest))).unwrap().0, mark);
            }
        }
    }
}
