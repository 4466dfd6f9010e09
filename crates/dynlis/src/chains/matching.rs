//! Links as many items as possible to distinct items before them. Each link saves one chain.

use std::ops::Range;

use super::relation::{Reach, Relation, Visit};
use crate::error::Error;
use crate::slice::slot_set::SlotSet;
use crate::slice::staircase::NO_ITEM;

/// The nodes that the searches may visit, beyond [`STEPS_PER_ITEM`].
const MOST_STEPS: u64 = if cfg!(test) { 1 << 16 } else { 1 << 28 };
const STEPS_PER_ITEM: u64 = if cfg!(test) { 0 } else { 256 };
const TOO_MANY_STEPS: Error = Error::Limit {
    limit: "a partition under these conditions takes at most 2^28 steps, and 256 for each item",
};

/// The item before each, or [`NO_ITEM`].
pub(super) fn most_links(relation: &Relation) -> Result<Vec<u32>, Error> {
    let Some(reach) = relation.planar() else {
        return augmented(relation, vec![NO_ITEM; relation.len]);
    };
    // Where windows start at 0, the highest open slot is the one that later items can spare best.
    let (items, mut open) = (reach.items_by_slot(), SlotSet::new(relation.len));
    let mut links = vec![NO_ITEM; relation.len];
    relation.walk(|visit| match visit {
        Visit::Nears(_) => {}
        Visit::Opens(item) => open.insert(reach.slots[item] as usize),
        Visit::Arrives(item) => {
            let highest =
                |slots: Range<usize>| open.below(slots.end).filter(|&at| at >= slots.start);
            if let Some(slot) = reach.window(item).into_iter().rev().find_map(highest) {
                open.remove(slot);
                links[item] = items[slot];
            }
        }
    });
    if reach.is_two_sided() { augmented(relation, links) } else { Ok(links) }
}

/// Improves `links` by augmenting paths. A round grows a tree from each item with no link, breadth
/// first and all at once, and looks at each source once.
fn augmented(relation: &Relation, mut links: Vec<u32>) -> Result<Vec<u32>, Error> {
    let len = relation.len;
    let mut followers = vec![NO_ITEM; len];
    for (item, &link) in links.iter().enumerate().filter(|&(_, &link)| link != NO_ITEM) {
        followers[link as usize] = item as u32;
    }
    let mut steps = MOST_STEPS + STEPS_PER_ITEM * len as u64;
    // For each source the item that reached it, and for each item the root of its tree.
    let (mut reached_by, mut roots) = (vec![NO_ITEM; len], vec![NO_ITEM; len]);
    loop {
        let unseen = |clause| Unseen::new(relation, clause);
        let mut unseen: Vec<Unseen> =
            relation.clauses.iter().map(Vec::as_slice).map(unseen).collect();
        steps = steps.checked_sub(len as u64).ok_or(TOO_MANY_STEPS)?;
        let mut queue: Vec<u32> =
            (0..len as u32).filter(|&at| links[at as usize] == NO_ITEM).collect();
        queue.iter().for_each(|&root| roots[root as usize] = root);
        let (mut next, mut has_improved) = (0, false);
        while let Some(&item) = queue.get(next) {
            next += 1;
            while links[roots[item as usize] as usize] == NO_ITEM {
                let found = unseen.iter().find_map(|tree| tree.find(item as usize, &mut steps));
                if steps == 0 {
                    return Err(TOO_MANY_STEPS);
                }
                let Some(source) = found else { break };
                unseen.iter_mut().for_each(|tree| tree.remove(source));
                reached_by[source] = item;
                if followers[source] != NO_ITEM {
                    roots[followers[source] as usize] = roots[item as usize];
                    queue.push(followers[source]);
                    continue;
                }
                let mut free = source as u32;
                while free != NO_ITEM {
                    followers[free as usize] = reached_by[free as usize];
                    free = std::mem::replace(&mut links[reached_by[free as usize] as usize], free);
                }
                has_improved = true;
            }
        }
        if !has_improved {
            return Ok(links);
        }
    }
}

/// The sources that a round has not seen, by their slots in the first reach of one clause.
struct Unseen<'a> {
    relation: &'a Relation,
    clause: &'a [Reach],
    items: Vec<u32>,
    /// A binary tree of the least slot in the lead, or [`NO_ITEM`]. The root is node 1.
    least: Vec<u32>,
}

impl<'a> Unseen<'a> {
    fn new(relation: &'a Relation, clause: &'a [Reach]) -> Self {
        let (items, leaves) = (clause[0].items_by_slot(), relation.len.next_power_of_two());
        let mut least = vec![NO_ITEM; 2 * leaves];
        for (leaf, &item) in least[leaves..].iter_mut().zip(&items) {
            *leaf = relation.lead.as_ref().map_or(item, |lead| lead.slots[item as usize]);
        }
        (1..leaves).rev().for_each(|node| least[node] = least[2 * node].min(least[2 * node + 1]));
        Self { relation, clause, items, least }
    }

    fn remove(&mut self, source: usize) {
        let mut node = self.least.len() / 2 + self.clause[0].slots[source] as usize;
        let mut least = NO_ITEM;
        while node > 0 && std::mem::replace(&mut self.least[node], least) != least {
            least = least.min(self.least[node ^ 1]);
            node /= 2;
        }
    }

    /// An unseen item that `item` may follow, of the highest slot. Each node takes one of `steps`.
    fn find(&self, item: usize, steps: &mut u64) -> Option<usize> {
        let bound = self.relation.lead.as_ref().map_or(item as u32, |lead| lead.highs[item]);
        let leaves = self.least.len() / 2;
        for slots in self.clause[0].window(item).into_iter().rev().filter(|slots| !slots.is_empty())
        {
            // Visits the subtrees from the window's end leftward, each as large as it can be.
            let (mut node, mut height) = (leaves + slots.end - 1, 0);
            while *steps > 0 && (node + 1) << height > leaves + slots.start {
                *steps -= 1;
                if self.least[node] < bound && height > 0 {
                    (node, height) = (2 * node + 1, height - 1);
                    continue;
                } else if self.least[node] < bound {
                    let source = self.items[node - leaves] as usize;
                    if self.relation.allows(source, item) {
                        return Some(source);
                    }
                }
                if node.is_power_of_two() {
                    break;
                }
                node -= 1;
                let rise = node.trailing_ones();
                (node, height) = (node >> rise, height + rise);
            }
        }
        None
    }
}
