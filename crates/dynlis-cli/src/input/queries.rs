//! A file of queries: bare lines of `L R` or `L R LO HI`, or a table whose header names them.

use std::ops::Range;

use super::script::Script;
use crate::failure::{Result, unpaused, warn};
use crate::value::Item;

/// The names that a header may give to L, R, LO and HI.
const NAMES: [&[&str]; 4] = [
    &["l", "left", "start", "begin", "from"],
    &["r", "right", "end", "stop", "to"],
    &["lo", "low", "min"],
    &["hi", "high", "max"],
];

/// The most lines of titles above a header.
const MAX_TITLES: usize = 30;

/// Where L, R, LO and HI stand among the words of a line.
type Places = [Option<usize>; 4];

/// Positions, and the values to count among them.
pub type Query<T> = (Range<usize>, Option<Range<T>>);

pub struct Queries {
    script: Script,
    /// The length of the sequence.
    len: usize,
    /// How many more lines may be a title or the header.
    preamble: usize,
    header: Option<Places>,
}

impl Queries {
    /// On a pipe the header must come first, since a bad line is reported without waiting for more.
    pub fn new(script: Script, len: usize) -> Self {
        let preamble = if script.is_pipe { 1 } else { MAX_TITLES };
        Self { script, len, preamble, header: None }
    }

    /// Reads the next query, if there is one. It pauses before a read may block.
    #[inline]
    pub fn next<T: Item>(&mut self) -> Result<Option<Query<T>>> {
        while self.script.advance()? {
            if self.preamble == 0 || !self.take_header()? {
                return self.query().map(Some).map_err(|cause| self.script.fail(cause));
            }
        }
        Ok(None)
    }

    /// Says whether the first line is a header, or a title with a header below it.
    #[cold]
    fn take_header(&mut self) -> Result<bool> {
        let (lines, script) = (std::mem::take(&mut self.preamble), &mut self.script);
        if script.position(0).is_ok() {
            return Ok(false);
        }
        self.header = read_header(script);
        if self.header.is_some() || lines == 1 {
            return Ok(self.header.is_some());
        }
        let refusal = script.fail(script.position(0).unwrap_err());
        for _ in 1..lines {
            if !unpaused(|| script.advance())? || script.position(0).is_ok() {
                break;
            }
            self.header = read_header(script);
            if self.header.is_some() {
                return Ok(true);
            }
        }
        Err(refusal)
    }

    #[inline]
    fn query<T: Item>(&mut self) -> Result<Query<T>, String> {
        let script = &mut self.script;
        let is_filled = |&at: &usize| at < script.len() && !script.word(at).is_empty();
        let places = self.header.unwrap_or([0, 1, 2, 3].map(Some)).map(|at| at.filter(is_filled));
        let (start, end, bounds) = match places {
            _ if self.header.is_none() && script.len() > 4 => None,
            [Some(start), Some(end), None, None] => Some((start, end, None)),
            [Some(start), Some(end), Some(low), Some(high)] => {
                Some((start, end, Some([low, high])))
            }
            _ => None,
        }
        .ok_or("a query is two words, L R, or four, L R LO HI")?;
        let (start, end, len) = (script.position(start)?, script.position(end)?, self.len);
        if start > end || end > len {
            return Err(dynlis::Error::Range { start, end, len }.to_string());
        }
        Ok((start..end, bounds.map(|words| script.bounds(words)).transpose()?))
    }
}

/// The places that the line names, if it is a header. Its delimiter then cuts the lines below.
fn read_header(script: &mut Script) -> Option<Places> {
    for delimiter in [Some(b'\t'), Some(b';'), Some(b','), None] {
        script.set_delimiter(delimiter);
        let place = |names: &[&str]| {
            (0..script.len()).find(|&at| names.iter().any(|name| script.is(at, name)))
        };
        let places @ [Some(_), Some(_), ..] = NAMES.map(place) else { continue };
        let unnamed = |at: &usize| !places.contains(&Some(*at)) && !script.is(*at, "");
        let others: Vec<String> =
            (0..script.len()).filter(unnamed).map(|at| script.quote(at)).collect();
        // Two more columns under other names could be bounds.
        if others.len() > 1 && places[2].is_none() {
            let others = others.join(", ");
            warn(
                script.name(),
                format_args!("ignored the columns {others}; bounds are named lo and hi"),
            );
        }
        return Some(places);
    }
    None
}
