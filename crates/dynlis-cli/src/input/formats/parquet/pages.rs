//! The pages of one column of a Parquet file, unpacked within the limit.
//!
//! zstd and Brotli are taken off here. The crate would need a C compiler for the one, and build an
//! encoder for the other.

use std::io::{BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;

use crate::input::bytes::held::{Held, SHARE_OF_LIMIT};
use crate::input::bytes::packing::{Zstd, too_much_unpacked};

impl Length for Held {
    fn len(&self) -> u64 {
        self.len
    }
}

impl ChunkReader for Held {
    type T = BufReader<Self>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        Ok(BufReader::new(self.at(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if length as u64 > self.len.saturating_sub(start) {
            return Err(ParquetError::EOF("the file is cut short".to_owned()));
        }
        let mut bytes = vec![0; length];
        self.at(start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

/// The bytes that all columns together have unpacked to.
#[derive(Clone)]
pub struct Budget {
    spent: Arc<AtomicU64>,
    pub limit: u64,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { spent: Arc::default(), limit }
    }

    pub fn spend(&self, bytes: usize) -> Result<()> {
        match self.spent.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64 > self.limit {
            true => Err(ParquetError::External(too_much_unpacked(self.limit).into())),
            false => Ok(()),
        }
    }
}

pub struct Pages {
    inner: SerializedPageReader<Held>,
    /// The compression that is still on the pages of `inner`.
    packing: Compression,
    budget: Budget,
}

impl Pages {
    pub fn new(
        held: &Held,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let (packing, left_to_crate) = match chunk.compression() {
            own @ (Compression::ZSTD(_) | Compression::BROTLI(_)) => {
                (own, Compression::UNCOMPRESSED)
            }
            other => (Compression::UNCOMPRESSED, other),
        };
        let chunk = chunk.clone().into_builder().set_compression(left_to_crate).build()?;
        let inner = SerializedPageReader::new(Arc::new(held.clone()), &chunk, rows, None)?;
        Ok(Self { inner, packing, budget: budget.clone() })
    }

    /// Unpacks what follows the first `plain` bytes of a page.
    fn unpack(&self, page: &mut Bytes, plain: usize) -> Result<()> {
        let damaged = || ParquetError::General("a page is cut short".to_owned());
        let (levels, packed) = page.split_at_checked(plain).ok_or_else(damaged)?;
        let decoder: Box<dyn Read> = match self.packing {
            _ if packed.is_empty() => return Ok(()),
            Compression::ZSTD(_) => Box::new(Zstd::new(packed)),
            Compression::BROTLI(_) => {
                Box::new(brotli_decompressor::Decompressor::new(packed, 1 << 12))
            }
            _ => return Ok(()),
        };
        let (most, mut unpacked) = (self.budget.limit / SHARE_OF_LIMIT, levels.to_vec());
        if decoder.take(most + 1).read_to_end(&mut unpacked)? as u64 > most {
            return Err(ParquetError::External(too_much_unpacked(most).into()));
        }
        *page = unpacked.into();
        Ok(())
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.inner.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DataPageV2 { is_compressed: false, .. } => {}
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                self.unpack(buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)?;
            }
            Page::DataPage { buf, .. } => self.unpack(buf, 0)?,
            Page::DictionaryPage { buf, num_values, .. } => {
                self.unpack(buf, 0)?;
                // The crate makes room for the entries before it reads any.
                if *num_values as usize > buf.len() + 2 {
                    return Err(ParquetError::General("a dictionary is cut short".to_owned()));
                }
            }
        }
        self.budget.spend(page.buffer().len())?;
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.inner.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.inner.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
