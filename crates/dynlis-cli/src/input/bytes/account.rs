//! What became of each line of a file.

use std::fmt::Display;

use crate::failure::warn;
use crate::memory::try_push;

/// The most warnings about lines of one role.
const MAX_WARNINGS: u8 = 3;

/// What a line is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// One or more rows start on it.
    Row,
    /// It belongs to the record above it.
    Continued,
    Header,
    Units,
    /// Any other text above the first row.
    Title,
    /// `--skip` passed over it.
    Skipped,
    Comment,
    RepeatedHeader,
    Footer,
    /// It holds only spaces, delimiters, or what stands around the items of JSON or a list.
    Blank,
}

const NAMES: [&str; 10] = [
    "lines_with_rows",
    "lines_continued",
    "lines_header",
    "lines_units",
    "lines_title",
    "lines_skipped",
    "lines_comment",
    "lines_repeated_header",
    "lines_footer",
    "lines_blank",
];

/// Text that is no row of its own.
pub struct Passed {
    pub role: Role,
    pub text: Vec<u8>,
    pub line_end: &'static str,
}

#[derive(Default)]
pub struct Account {
    /// The lines that have a role so far.
    lines: u64,
    counts: [u64; NAMES.len()],
    warnings: [u8; NAMES.len()],
    /// On the second reading of a file, which gives no warnings, the text since the last row.
    pub passed: Option<Vec<Passed>>,
    keeps_comments: bool,
    /// Whether the text is only a sample, whose lines will be read again.
    pub is_sample: bool,
}

impl Account {
    /// Starts the second reading.
    pub fn keep_text(&mut self, keeps_comments: bool) {
        (self.passed, self.keeps_comments) = (Some(Vec::new()), keeps_comments);
    }

    /// Whether the text of a line of this role is kept.
    #[inline]
    pub fn keeps(&self, role: Role) -> bool {
        self.passed.is_some()
            && (self.keeps_comments || matches!(role, Role::Header | Role::Continued))
    }

    /// Keeps such text, unless memory is short.
    #[must_use]
    pub fn keep(&mut self, role: Role, text: &[u8], line_end: &'static str) -> Option<()> {
        let is_kept = self.keeps(role);
        let Some(passed) = self.passed.as_mut().filter(|_| is_kept) else { return Some(()) };
        let mut copy = Vec::new();
        copy.try_reserve_exact(text.len()).ok()?;
        copy.extend_from_slice(text);
        try_push(passed, Passed { role, text: copy, line_end })
    }

    /// Gives a role to the lines up to `last` that have none yet.
    #[inline]
    pub fn reach(&mut self, last: u64, role: Role) {
        let count = last.saturating_sub(self.lines);
        self.counts[role as usize] += count;
        self.lines += count;
    }

    /// Changes the role of a line that was taken for a row.
    pub fn take_back_row(&mut self, role: Role) {
        self.counts[Role::Row as usize] -= 1;
        self.counts[role as usize] += 1;
    }

    pub fn rows(&self) -> u64 {
        self.counts[Role::Row as usize]
    }

    /// The number of lines, and how many have each role that occurs.
    pub fn stats(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let roles = NAMES.into_iter().zip(self.counts).filter(|count| count.1 > 0);
        [("lines_read", self.lines)].into_iter().chain(roles)
    }

    /// Whether a warning about a line of this role would be shown.
    pub fn warns_of(&self, role: Role) -> bool {
        self.passed.is_none() && !self.is_sample && self.warnings[role as usize] <= MAX_WARNINGS
    }

    #[cold]
    pub fn warn(&mut self, name: &str, role: Role, message: impl Display) {
        if self.warns_of(role) {
            self.warnings[role as usize] += 1;
            match self.warns_of(role) {
                true => warn(name, message),
                false => warn(name, "there are more such lines; --stats counts them"),
            }
        }
    }
}
