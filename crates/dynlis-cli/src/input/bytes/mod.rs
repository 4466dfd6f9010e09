//! The first stage: from a file or a pipe to a window of text.

pub mod account;
pub mod again;
pub mod archive;
pub mod buffer;
pub mod held;
pub mod packing;
pub mod pipe;
pub mod source;

pub type Bytes = Box<dyn std::io::Read + Send>;
