//! Why a run stops.

use std::fmt::Display;
use std::io::{self, Write};

use crate::progress;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// Why a read, or the whole run, stopped.
#[derive(Debug, PartialEq, Eq)]
pub enum Failure {
    /// The next read may block. The caller flushes its answers and reads again.
    Pause,
    /// Nobody reads the output any more.
    Closed,
    /// The call is wrong whatever the files hold.
    Usage(String),
    /// A file cannot be read or written. The message starts with its name.
    File(String),
}

impl Failure {
    #[cold]
    pub(crate) fn in_file(name: impl Display, cause: impl Display) -> Self {
        Self::File(format!("{name}: {cause}"))
    }

    #[cold]
    pub(crate) fn at_line(name: &str, line: u64, cause: impl Display) -> Self {
        Self::File(format!("{name}:{line}: {cause}"))
    }

    pub(crate) fn usage(cause: impl Display) -> Self {
        Self::Usage(cause.to_string())
    }

    /// Prints the message, if there is one, and returns the exit status.
    pub fn report(&self) -> u8 {
        match self {
            Self::Pause | Self::Closed => 0,
            Self::File(message) => {
                note(message);
                1
            }
            Self::Usage(message) => {
                note(format_args!("error: {message}"));
                2
            }
        }
    }
}

/// Repeats `read` until it does not pause, for callers that have nothing to flush.
#[inline]
pub fn unpaused<T>(mut read: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match read() {
            Err(Failure::Pause) => {}
            other => return other,
        }
    }
}

/// Prints a line on standard error, which may be closed.
pub fn note(message: impl Display) {
    progress::aside(|| drop(writeln!(io::stderr(), "{message}")));
}

pub fn warn(name: &str, message: impl Display) {
    note(format_args!("{name}: warning: {message}"));
}

/// A user's text for a message: quoted, shortened, and with control characters escaped.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}
