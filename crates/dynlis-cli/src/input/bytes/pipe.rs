//! Reads a pipe on a thread of its own, which is the portable way to learn that it has run dry.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::Bytes;

const CHUNK: usize = 1 << 16;

/// After a chunk this large the writer is pouring out data, and gets [`GRACE`] to send more.
const BULK: usize = 512;
const GRACE: Duration = Duration::from_millis(20);

/// A stream that returns `WouldBlock` once before each wait.
pub struct Relay {
    chunks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
    has_warned: bool,
}

impl Relay {
    pub fn new(mut bytes: Bytes) -> Self {
        let (sender, chunks) = sync_channel(8);
        std::thread::spawn(move || {
            let mut buffer = vec![0; CHUNK];
            loop {
                let chunk = match bytes.read(&mut buffer) {
                    Ok(0) => break,
                    read => read.map(|count| buffer[..count].to_vec()),
                };
                if sender.send(chunk).is_err() {
                    break;
                }
            }
        });
        Self { chunks, current: Cursor::default(), has_warned: false }
    }
}

impl Read for Relay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.current.get_ref().len();
        if self.current.position() == len as u64 {
            let received = match std::mem::take(&mut self.has_warned) {
                true => self.chunks.recv().map_err(RecvTimeoutError::from),
                false => self.chunks.recv_timeout(if len < BULK { Duration::ZERO } else { GRACE }),
            };
            self.has_warned = matches!(received, Err(RecvTimeoutError::Timeout));
            match received {
                Ok(chunk) => self.current = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => return Err(io::ErrorKind::WouldBlock.into()),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            }
        }
        self.current.read(buffer)
    }
}
