//! What `dynlis lis` has found.

use dynlis::{Count, Membership, Order};

use crate::value::Decimal;

/// The answers for all groups, or for the one that is the whole file, in a few bytes a group.
/// Positions count only the rows that have a value.
#[derive(Default)]
pub struct Findings {
    /// The length of each group or, for a partition, its number of chains.
    pub lengths: Vec<u32>,
    /// The order that won in each group, if two competed.
    pub orders: Vec<Order>,
    /// The number of best subsequences of each group, if it is needed.
    pub counts: Vec<Count>,
    /// For a partition, the chain of each position within its group.
    pub chain_numbers: Vec<u32>,
    /// The weight of each group, in units of 10^`exponent`, if there are weights.
    pub sums: Vec<i128>,
    pub exponent: Option<i32>,
    /// The subsequences, one group after another, unless only their lengths are needed.
    pub chosen: Vec<u32>,
    /// The positions that lie on any best subsequence, if membership is needed.
    pub members: Vec<(u32, Membership)>,
}

impl Findings {
    pub fn length(&self) -> usize {
        self.lengths.iter().map(|&length| length as usize).sum()
    }

    pub fn weight(&self, group: usize) -> Option<Decimal> {
        self.exponent.map(|exponent| Decimal { mantissa: self.sums[group], exponent }.trimmed())
    }

    /// The subsequence of each group.
    pub fn chains(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.chosen[..];
        self.lengths.iter().map_while(move |&length| rest.split_off(..length as usize))
    }
}
