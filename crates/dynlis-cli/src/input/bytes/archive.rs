//! Tells a workbook from a zip archive of one file, and opens that file.

use std::io::{self, BufReader, Read};

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use zip::{CompressionMethod, ZipArchive};

use super::Bytes;
use super::held::Held;
use super::packing::{limited, unpack};
use crate::failure::quoted;

pub type Archive = ZipArchive<BufReader<Held>>;

pub enum Zipped {
    Xlsx,
    Ods,
    File(Bytes),
}

pub fn archive(held: &Held) -> io::Result<Archive> {
    ZipArchive::new(BufReader::new(held.at(0))).map_err(|error| {
        io::Error::other(format!("this is not a readable xlsx workbook or zip archive: {error}"))
    })
}

pub fn open(held: &Held, limit: u64) -> io::Result<Zipped> {
    let mut archive = archive(held)?;
    let names: Vec<String> =
        archive.file_names_raw().map(|name| String::from_utf8_lossy(name).into_owned()).collect();
    let has = |wanted: &str| names.iter().any(|name| name.eq_ignore_ascii_case(wanted));
    let files: Vec<usize> = (0..names.len()).filter(|&at| is_content(&names[at])).collect();
    let cause = match files[..] {
        _ if has("xl/workbook.bin") => "this is an xlsb workbook; save it as xlsx".to_owned(),
        _ if has("[Content_Types].xml") || has("xl/workbook.xml") => return Ok(Zipped::Xlsx),
        _ if has("content.xml") && has("mimetype") => return Ok(Zipped::Ods),
        [only] => return member(&mut archive, only, held, limit).map(Zipped::File),
        [] => "the zip archive holds no file".to_owned(),
        [first, second, ..] => format!(
            "the zip archive holds {} files, such as {} and {}; unpack one into a pipe",
            files.len(),
            quoted(&names[first]),
            quoted(&names[second])
        ),
    };
    Err(io::Error::other(cause))
}

/// Whether an entry is a file, and not a folder or what macOS adds.
fn is_content(name: &str) -> bool {
    let last = name.rsplit(['/', '\\']).next().unwrap_or(name);
    !(last.is_empty() || last == ".DS_Store" || name.starts_with("__MACOSX/"))
}

/// The crate's own reader borrows its archive, so it cannot be handed on as a stream.
fn member(archive: &mut Archive, index: usize, held: &Held, limit: u64) -> io::Result<Bytes> {
    let entry = archive.by_index_raw(index)?;
    let refusal = |what: &str| {
        io::Error::other(format!("the file in the zip archive is {what}; unpack it into a pipe"))
    };
    let start = entry.data_start().filter(|_| !entry.encrypted());
    let packed = held.at(start.ok_or_else(|| refusal("encrypted"))?).take(entry.compressed_size());
    let inner: Bytes = match entry.compression() {
        CompressionMethod::STORE => Box::new(packed),
        CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
        // bzip2, xz and zstd mark their own streams.
        method => {
            let mut mark = Vec::new();
            packed.get_ref().clone().take(8).read_to_end(&mut mark)?;
            let unpacked = unpack(&mark, Box::new(packed), u64::MAX);
            unpacked.map_err(|_| refusal(&format!("packed by the method {method}")))?.1
        }
    };
    let checked = Checked { inner: CrcReader::new(inner), sum: entry.crc32() };
    Ok(limited("zip", Box::new(checked), limit))
}

struct Checked {
    inner: CrcReader<Bytes>,
    sum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.inner.crc().sum() != self.sum {
            return Err(io::Error::other("the checksum does not match"));
        }
        Ok(count)
    }
}
