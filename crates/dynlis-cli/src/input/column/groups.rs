//! The groups of `--by`, in a few bytes for each row and each group.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use hashbrown::HashTable;

use super::reader::Reader;
use crate::memory::{Strings, try_push};

/// Stands between the cells of a name. UTF-8 never has it.
const BETWEEN: u8 = 0xff;

/// Groups while their rows are being read.
#[derive(Default)]
pub struct Grouping {
    names: Strings,
    known: HashTable<u32>,
    hasher: RandomState,
    name: Vec<u8>,
    latest: Option<u32>,
    /// The group of each value.
    of_value: Vec<u32>,
}

impl Grouping {
    /// Notes the group that `cells` of the current row name, unless memory is short.
    #[must_use]
    pub fn push(&mut self, reader: &Reader, cells: Range<usize>, has_value: bool) -> Option<()> {
        self.name.clear();
        for at in cells {
            self.name.extend_from_slice(reader.parsers[0].tidy(reader.row.text(at)).as_bytes());
            self.name.push(BETWEEN);
        }
        self.name.pop();
        let Self { names, known, hasher, name, .. } = self;
        let is_named = |group: &u32| names.get(*group as usize) == name;
        let hash = || hasher.hash_one(&name[..]);
        let group =
            match self.latest.filter(is_named).or_else(|| known.find(hash(), is_named).copied()) {
                Some(group) => group,
                None => {
                    let group = names.len() as u32;
                    names.push(name)?;
                    let hash_of = |group: &u32| hasher.hash_one(names.get(*group as usize));
                    known.try_reserve(1, hash_of).ok()?;
                    known.insert_unique(hash(), group, hash_of);
                    group
                }
            };
        self.latest = Some(group);
        if has_value { try_push(&mut self.of_value, group) } else { Some(()) }
    }

    pub fn finish(self) -> Groups {
        let Self { names, known, of_value, .. } = self;
        drop(known);
        // Each count becomes the start of its group, and then, as the members go in, its end.
        let mut ends = vec![0u32; names.len()];
        of_value.iter().for_each(|&group| ends[group as usize] += 1);
        ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut members = vec![0; of_value.len()];
        for (value, &group) in (0..).zip(&of_value) {
            members[ends[group as usize] as usize] = value;
            ends[group as usize] += 1;
        }
        Groups { names, ends, members }
    }
}

/// Groups in order of first appearance.
pub struct Groups {
    names: Strings,
    ends: Vec<u32>,
    members: Vec<u32>,
}

impl Groups {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The group's cell in each column of `--by`.
    pub fn name(&self, group: usize) -> impl Iterator<Item = &str> {
        let cells = self.names.get(group).split(|&byte| byte == BETWEEN);
        cells.map(|cell| str::from_utf8(cell).expect("it came from a string"))
    }

    /// The rising positions of its values among all values.
    pub fn members(&self, group: usize) -> &[u32] {
        let start = group.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.members[start as usize..self.ends[group] as usize]
    }
}
