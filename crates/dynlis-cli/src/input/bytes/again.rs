//! Makes an input readable a second time: a file by its handle, and a pipe by a copy.

use std::fs::{File, Metadata};
use std::io::{self, Cursor, Read, Seek};
use std::sync::mpsc::{Receiver, Sender, channel};

use super::Bytes;
use crate::memory::{OUT_OF_MEMORY, check_room};
use crate::progress;

/// The copy of a pipe leaves this much memory for the rest of the run.
const SPARE: usize = 64 << 20;

pub enum Again {
    /// The handle outlives a log's rotation, and shares its position with the first reading.
    File(File, Box<Metadata>),
    Copy(Receiver<Vec<u8>>),
}

impl Again {
    pub fn of_file(file: &File) -> io::Result<Self> {
        Ok(Self::File(file.try_clone()?, file.metadata()?.into()))
    }

    /// Makes `bytes` keep a copy of what is read from it.
    pub fn of_pipe(bytes: &mut Bytes) -> Self {
        let (copy, chunks) = channel();
        let inner = std::mem::replace(bytes, Box::new(io::empty()));
        *bytes = Box::new(Copying { inner, copy, unchecked: 0 });
        Self::Copy(chunks)
    }

    /// The bytes that were read the first time, and the file if there is one. What was appended
    /// since is left out.
    pub fn open(self) -> io::Result<(Bytes, Option<File>)> {
        match self {
            Self::File(mut file, before) => {
                let (len, now) = (file.stream_position()?, file.metadata()?);
                if now.len() <= before.len() && now.modified().ok() != before.modified().ok() {
                    return Err(io::Error::other(CHANGED));
                }
                file.rewind()?;
                Ok((Box::new(progress::reading(file.try_clone()?, len).take(len)), Some(file)))
            }
            Self::Copy(chunks) => {
                Ok((Box::new(Copied { chunks, current: Cursor::default() }), None))
            }
        }
    }
}

pub const CHANGED: &str = "the file changed while it was being read";

struct Copying {
    inner: Bytes,
    copy: Sender<Vec<u8>>,
    /// The bytes copied since memory was last checked.
    unchecked: usize,
}

impl Read for Copying {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        // A chunk costs some bytes of its own.
        self.unchecked += count + 64;
        if self.unchecked > SPARE / 4 {
            self.unchecked = 0;
            let cause = || format!("{OUT_OF_MEMORY}, and a named file is not held at all");
            check_room(SPARE, 1).map_err(|_| io::Error::other(cause()))?;
        }
        // Nobody waits for the copy once the run has failed.
        let _ = self.copy.send(buffer[..count].to_vec());
        Ok(count)
    }
}

struct Copied {
    chunks: Receiver<Vec<u8>>,
    current: Cursor<Vec<u8>>,
}

impl Read for Copied {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.position() == self.current.get_ref().len() as u64
            && let Ok(chunk) = self.chunks.try_recv()
        {
            self.current = Cursor::new(chunk);
        }
        self.current.read(buffer)
    }
}
