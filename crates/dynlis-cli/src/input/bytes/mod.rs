//! The first stage: from a file or a pipe to a window of text.

pub mod buffer;
pub mod pipe;
pub mod source;
