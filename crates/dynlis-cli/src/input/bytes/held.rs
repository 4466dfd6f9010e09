//! An input that is read out of order, as archives and Parquet are.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use super::Bytes;
use super::packing::too_much_unpacked;

/// What is held in memory gets this share of the limit on unpacked bytes.
pub const SHARE_OF_LIMIT: u64 = 4;

enum Store {
    File(File),
    Memory(Vec<u8>),
}

/// A file, or a copy of a stream. Each clone has a position of its own.
#[derive(Clone)]
pub struct Held {
    store: Arc<Store>,
    pub len: u64,
    pub position: u64,
}

impl Held {
    /// `file` holds the same bytes as `bytes`, if there is one.
    pub fn new(bytes: Bytes, file: Option<File>, max_unpacked: u64) -> io::Result<Self> {
        let (len, store) = match file {
            Some(file) => (file.metadata()?.len(), Store::File(file)),
            None => {
                let (limit, mut copy) = (max_unpacked / SHARE_OF_LIMIT, Vec::new());
                if bytes.take(limit + 1).read_to_end(&mut copy)? as u64 > limit {
                    return Err(io::Error::other(too_much_unpacked(limit)));
                }
                (copy.len() as u64, Store::Memory(copy))
            }
        };
        Ok(Self { store: Arc::new(store), len, position: 0 })
    }

    pub fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }
}

impl Read for Held {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &*self.store {
            _ if self.position >= self.len => 0,
            Store::File(file) => {
                let mut file: &File = file;
                file.seek(SeekFrom::Start(self.position))?;
                file.read(buffer)?
            }
            Store::Memory(bytes) => (&bytes[self.position as usize..]).read(buffer)?,
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Held {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.len.checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
