//! A list of distinct ids with positional edits in O(log n): a counted B-tree.

use super::{Id, NONE, filled, with_room};

const LEAF: usize = if cfg!(test) { 4 } else { 60 };
const FANOUT: usize = if cfg!(test) { 4 } else { 32 };

#[derive(Clone)]
#[repr(C, align(64))]
struct Leaf {
    len: u32,
    parent: u32,
    previous: u32,
    next: u32,
    ids: [Id; LEAF],
}

#[derive(Clone)]
struct Branch {
    len: u32,
    parent: u32,
    counts: [u32; FANOUT],
    children: [u32; FANOUT],
    /// The first id below each child.
    firsts: [Id; FANOUT],
}

impl Leaf {
    const EMPTY: Self = Self { len: 0, parent: NONE, previous: NONE, next: NONE, ids: [0; LEAF] };

    fn ids(&self) -> &[Id] {
        &self.ids[..self.len as usize]
    }
}

impl Branch {
    const EMPTY: Self = Self {
        len: 0,
        parent: NONE,
        counts: [0; FANOUT],
        children: [NONE; FANOUT],
        firsts: [0; FANOUT],
    };

    fn slot_of(&self, child: u32) -> usize {
        self.children.iter().position(|&other| other == child).expect("a parent lists its child")
    }
}

/// The gap before an id, or the end of the list. Any edit invalidates it.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    leaf: u32,
    offset: u32,
}

/// Sparse leaves merge; branches go when they are empty.
///
/// Invariants, which `checked_ids` tests: only the root may be an empty node; a branch has the true
/// count and first id of each child; each node knows its parent, and each id its leaf.
#[derive(Clone)]
pub(crate) struct IdList {
    leaves: Vec<Leaf>,
    branches: Vec<Branch>,
    free_leaves: Vec<u32>,
    free_branches: Vec<u32>,
    leaf_of: Vec<u32>,
    root: u32,
    /// The number of branches on the way from the root to a leaf.
    height: u32,
    len: usize,
}

fn allocate<T>(nodes: &mut Vec<T>, free: &mut Vec<u32>, node: T) -> u32 {
    if let Some(index) = free.pop() {
        nodes[index as usize] = node;
        return index;
    }
    nodes.push(node);
    nodes.len() as u32 - 1
}

impl Default for IdList {
    fn default() -> Self {
        Self::new(0..0, 0)
    }
}

impl IdList {
    /// A list of `ids`, which all lie below `id_limit`.
    pub(crate) fn new(ids: impl Iterator<Item = Id>, id_limit: usize) -> Self {
        let fill = LEAF - LEAF / 8;
        let mut list = Self {
            leaves: with_room(ids.size_hint().0 / fill + 1),
            branches: Vec::new(),
            free_leaves: Vec::new(),
            free_branches: Vec::new(),
            leaf_of: filled(NONE, id_limit),
            root: 0,
            height: 0,
            len: 0,
        };
        list.leaves.push(Leaf::EMPTY);
        let mut last = 0;
        for id in ids {
            if list.leaves[last].len as usize == fill {
                list.leaves[last].next = last as u32 + 1;
                list.leaves.push(Leaf { previous: last as u32, ..Leaf::EMPTY });
                last += 1;
            }
            let leaf = &mut list.leaves[last];
            leaf.ids[leaf.len as usize] = id;
            leaf.len += 1;
            list.leaf_of[id as usize] = last as u32;
            list.len += 1;
        }
        let mut row = 0..list.leaves.len() as u32;
        while row.len() > 1 {
            let start = list.branches.len() as u32;
            for first in row.clone().step_by(FANOUT - FANOUT / 8) {
                let branch = list.branches.len() as u32;
                list.branches.push(Branch::EMPTY);
                for (slot, child) in (first..row.end).take(FANOUT - FANOUT / 8).enumerate() {
                    list.adopt(branch, slot, child, list.height);
                }
            }
            row = start..list.branches.len() as u32;
            list.height += 1;
        }
        list.root = row.start;
        list
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn contains(&self, id: Id) -> bool {
        self.leaf_of.get(id as usize).is_some_and(|&leaf| leaf != NONE)
    }

    /// The gap at `position`, which is at most the length.
    pub(crate) fn seek(&self, position: usize) -> Cursor {
        let (mut node, mut offset) = (self.root, position as u32);
        for _ in 0..self.height {
            let branch = &self.branches[node as usize];
            let mut slot = 0;
            while slot + 1 < branch.len as usize && offset >= branch.counts[slot] {
                offset -= branch.counts[slot];
                slot += 1;
            }
            node = branch.children[slot];
        }
        Cursor { leaf: node, offset }
    }

    /// The gap before the first id for which `is_before` fails.
    #[inline]
    pub(crate) fn search(&self, mut is_before: impl FnMut(Id) -> bool) -> Cursor {
        let mut node = self.root;
        for _ in 0..self.height {
            let branch = &self.branches[node as usize];
            let firsts = &branch.firsts[1..branch.len as usize];
            node = branch.children[firsts.partition_point(|&id| is_before(id))];
        }
        let offset = self.leaves[node as usize].ids().partition_point(|&id| is_before(id));
        Cursor { leaf: node, offset: offset as u32 }
    }

    /// The gap before `id`, which is in the list.
    pub(crate) fn find(&self, id: Id) -> Cursor {
        let leaf = self.leaf_of[id as usize];
        let offset = self.leaves[leaf as usize].ids().iter().position(|&other| other == id);
        Cursor { leaf, offset: offset.expect("a leaf holds the ids that point to it") as u32 }
    }

    pub(crate) fn position(&self, cursor: Cursor) -> usize {
        let (mut node, mut position) = (cursor.leaf, cursor.offset);
        let mut parent = self.leaves[node as usize].parent;
        while parent != NONE {
            let branch = &self.branches[parent as usize];
            position += branch.counts[..branch.slot_of(node)].iter().sum::<u32>();
            (node, parent) = (parent, branch.parent);
        }
        position as usize
    }

    /// Moves `cursor` over the id after it, and returns that id.
    #[inline]
    pub(crate) fn advance(&self, cursor: &mut Cursor) -> Option<Id> {
        let mut leaf = &self.leaves[cursor.leaf as usize];
        if cursor.offset == leaf.len {
            let next = leaf.next;
            leaf = self.leaves.get(next as usize)?;
            *cursor = Cursor { leaf: next, offset: 0 };
        }
        cursor.offset += 1;
        Some(leaf.ids[cursor.offset as usize - 1])
    }

    /// Moves `cursor` back over the id before it, and returns that id.
    #[inline]
    pub(crate) fn retreat(&self, cursor: &mut Cursor) -> Option<Id> {
        let mut leaf = &self.leaves[cursor.leaf as usize];
        if cursor.offset == 0 {
            let previous = leaf.previous;
            leaf = self.leaves.get(previous as usize)?;
            *cursor = Cursor { leaf: previous, offset: leaf.len };
        }
        cursor.offset -= 1;
        Some(leaf.ids[cursor.offset as usize])
    }

    #[inline]
    pub(crate) fn after(&self, mut cursor: Cursor) -> Option<Id> {
        self.advance(&mut cursor)
    }

    #[inline]
    pub(crate) fn before(&self, mut cursor: Cursor) -> Option<Id> {
        self.retreat(&mut cursor)
    }

    pub(crate) fn get(&self, position: usize) -> Option<Id> {
        (position < self.len).then(|| self.after(self.seek(position))).flatten()
    }

    pub(crate) fn iter_from(&self, mut cursor: Cursor) -> impl Iterator<Item = Id> + Clone + '_ {
        std::iter::from_fn(move || self.advance(&mut cursor))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Id> + Clone + '_ {
        self.iter_from(self.seek(0))
    }

    pub(crate) fn insert(&mut self, mut cursor: Cursor, id: Id) {
        if self.leaves[cursor.leaf as usize].len as usize == LEAF {
            // An append leaves the old leaf nearly full, so that growing at the end wastes little.
            let appends = cursor.offset as usize == LEAF;
            let last = self.leaves[cursor.leaf as usize].next == NONE;
            let kept = if appends && last { LEAF - LEAF.div_ceil(8) } else { LEAF / 2 } as u32;
            let right = self.split_leaf(cursor.leaf, kept as usize);
            if cursor.offset > kept {
                cursor = Cursor { leaf: right, offset: cursor.offset - kept };
            }
        }
        let (leaf, offset) = (&mut self.leaves[cursor.leaf as usize], cursor.offset as usize);
        leaf.ids.copy_within(offset..leaf.len as usize, offset + 1);
        leaf.ids[offset] = id;
        leaf.len += 1;
        if self.leaf_of.len() <= id as usize {
            self.leaf_of.resize(id as usize + 1, NONE);
        }
        self.leaf_of[id as usize] = cursor.leaf;
        self.len += 1;
        self.climb(cursor.leaf, 1);
    }

    /// Removes the id after `cursor`.
    pub(crate) fn remove(&mut self, mut cursor: Cursor) -> Id {
        let id = self.advance(&mut cursor).expect("an id follows the cursor");
        let (leaf, offset) = (&mut self.leaves[cursor.leaf as usize], cursor.offset as usize);
        leaf.ids.copy_within(offset..leaf.len as usize, offset - 1);
        leaf.len -= 1;
        let sparse = leaf.len as usize <= LEAF / 3;
        self.leaf_of[id as usize] = NONE;
        self.len -= 1;
        self.climb(cursor.leaf, -1);
        if sparse && self.height > 0 {
            self.merge_leaf(cursor.leaf);
        }
        id
    }

    /// Adds `change` to the counts above `leaf`, and renews the first ids.
    fn climb(&mut self, leaf: u32, change: i32) {
        let Leaf { mut parent, ids: [mut first, ..], .. } = self.leaves[leaf as usize];
        let mut node = leaf;
        while parent != NONE {
            let branch = &mut self.branches[parent as usize];
            let slot = branch.slot_of(node);
            branch.counts[slot] = branch.counts[slot].wrapping_add_signed(change);
            branch.firsts[slot] = first;
            (node, parent, first) = (parent, branch.parent, branch.firsts[0]);
        }
    }

    fn parent_mut(&mut self, node: u32, height: u32) -> &mut u32 {
        match height {
            0 => &mut self.leaves[node as usize].parent,
            _ => &mut self.branches[node as usize].parent,
        }
    }

    /// The number of ids below a node, and the first of them.
    fn summary(&self, node: u32, height: u32) -> (u32, Id) {
        if height == 0 {
            return (self.leaves[node as usize].len, self.leaves[node as usize].ids[0]);
        }
        let branch = &self.branches[node as usize];
        (branch.counts[..branch.len as usize].iter().sum(), branch.firsts[0])
    }

    /// Puts `child`, a node of the given height, at `slot` of a branch that has room.
    fn adopt(&mut self, parent: u32, slot: usize, child: u32, height: u32) {
        let (count, first) = self.summary(child, height);
        *self.parent_mut(child, height) = parent;
        let Branch { len, counts, children, firsts, .. } = &mut self.branches[parent as usize];
        for (column, entry) in [(counts, count), (children, child), (firsts, first)] {
            column.copy_within(slot..*len as usize, slot + 1);
            column[slot] = entry;
        }
        *len += 1;
    }

    fn split_leaf(&mut self, left: u32, kept: usize) -> u32 {
        let mut moved = Leaf { previous: left, ..self.leaves[left as usize].clone() };
        moved.ids.copy_within(kept.., 0);
        moved.len -= kept as u32;
        let next = moved.next;
        let right = allocate(&mut self.leaves, &mut self.free_leaves, moved);
        for &id in self.leaves[right as usize].ids() {
            self.leaf_of[id as usize] = right;
        }
        if let Some(next) = self.leaves.get_mut(next as usize) {
            next.previous = right;
        }
        self.leaves[left as usize].next = right;
        self.leaves[left as usize].len = kept as u32;
        self.add_sibling(left, right, 0);
        right
    }

    /// Records that `right` took over the last ids of `left`.
    fn add_sibling(&mut self, left: u32, right: u32, height: u32) {
        let mut parent = *self.parent_mut(left, height);
        if parent == NONE {
            parent = allocate(&mut self.branches, &mut self.free_branches, Branch::EMPTY);
            self.adopt(parent, 0, left, height);
            self.root = parent;
            self.height += 1;
        } else if self.branches[parent as usize].len as usize == FANOUT {
            let old = self.branches[parent as usize].clone();
            let uncle = allocate(&mut self.branches, &mut self.free_branches, Branch::EMPTY);
            for slot in FANOUT / 2..FANOUT {
                self.adopt(uncle, slot - FANOUT / 2, old.children[slot], height);
                // The old count of `left` still includes `right`, as the counts above it do.
                self.branches[uncle as usize].counts[slot - FANOUT / 2] = old.counts[slot];
                self.branches[parent as usize].children[slot] = NONE;
            }
            self.branches[parent as usize].len = FANOUT as u32 / 2;
            self.add_sibling(parent, uncle, height + 1);
            parent = *self.parent_mut(left, height);
        }
        let slot = self.branches[parent as usize].slot_of(left);
        self.branches[parent as usize].counts[slot] = self.summary(left, height).0;
        self.adopt(parent, slot + 1, right, height);
    }

    /// Joins a sparse leaf with a neighbour if they fit in one, and drops it if it is empty.
    fn merge_leaf(&mut self, leaf: u32) {
        let Leaf { len, previous, next, .. } = self.leaves[leaf as usize];
        let fits = |other: u32| {
            self.leaves
                .get(other as usize)
                .is_some_and(|it| (it.len + len) as usize <= LEAF * 3 / 4)
        };
        let (left, right) = match () {
            () if len == 0 => return self.drop_leaf(leaf),
            () if fits(previous) => (previous, leaf),
            () if fits(next) => (leaf, next),
            () => return,
        };
        let moved = self.leaves[right as usize].clone();
        for &id in moved.ids() {
            let target = &mut self.leaves[left as usize];
            target.ids[target.len as usize] = id;
            target.len += 1;
            self.leaf_of[id as usize] = left;
        }
        self.climb(left, moved.len as i32);
        self.climb(right, -(moved.len as i32));
        self.drop_leaf(right);
    }

    /// Unlinks a leaf that counts for nothing. It is not the only one, since the root has two
    /// children or more.
    fn drop_leaf(&mut self, leaf: u32) {
        let Leaf { previous, next, mut parent, .. } = self.leaves[leaf as usize];
        if let Some(previous) = self.leaves.get_mut(previous as usize) {
            previous.next = next;
        }
        self.free_leaves.push(leaf);
        let mut node = leaf;
        while self.branches[parent as usize].len == 1 {
            self.free_branches.push(parent);
            (node, parent) = (parent, self.branches[parent as usize].parent);
        }
        let slot = self.branches[parent as usize].slot_of(node);
        let Branch { len, counts, children, firsts, .. } = &mut self.branches[parent as usize];
        for column in [counts, &mut *children, firsts] {
            column.copy_within(slot + 1.., slot);
        }
        *len -= 1;
        children[*len as usize] = NONE;
        if next != NONE {
            self.leaves[next as usize].previous = previous;
            self.climb(next, 0);
        }
        while self.height > 0 && self.branches[self.root as usize].len == 1 {
            self.free_branches.push(self.root);
            self.root = self.branches[self.root as usize].children[0];
            self.height -= 1;
            *self.parent_mut(self.root, self.height) = NONE;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn checked_ids(list: &IdList, node: u32, height: u32) -> Vec<Id> {
        if height == 0 {
            let ids = list.leaves[node as usize].ids();
            assert!(ids.iter().all(|&id| list.leaf_of[id as usize] == node));
            return ids.to_vec();
        }
        let branch = &list.branches[node as usize];
        let below = |slot: usize| {
            let child = branch.children[slot];
            let parent = match height {
                1 => list.leaves[child as usize].parent,
                _ => list.branches[child as usize].parent,
            };
            let ids = checked_ids(list, child, height - 1);
            assert_eq!(parent, node);
            assert_eq!((ids.len() as u32, ids[0]), (branch.counts[slot], branch.firsts[slot]));
            ids
        };
        (0..branch.len as usize).flat_map(below).collect()
    }

    #[test]
    fn agrees_with_a_vector_while_growing_and_shrinking() {
        let mut rng = fastrand::Rng::with_seed(1);
        for start in [0, 1, 5, 17, 70] {
            let mut model: Vec<Id> = (0..start).collect();
            let mut list = IdList::new(0..start, start as usize);
            for id in start..3000 {
                let inserts = if id / 300 % 2 == 0 { 0.8 } else { 0.1 };
                if model.is_empty() || rng.f64() < inserts {
                    let at = [0, model.len(), rng.usize(..=model.len())][rng.usize(..3)];
                    model.insert(at, id);
                    list.insert(list.seek(at), id);
                } else {
                    let at = rng.usize(..model.len());
                    assert_eq!(list.remove(list.seek(at)), model.remove(at));
                }
                assert!(list.iter().eq(model.iter().copied()));
                assert_eq!(checked_ids(&list, list.root, list.height), model);
                let at = rng.usize(..=model.len());
                let found = list.search(|id| model.iter().position(|&it| it == id).unwrap() < at);
                assert_eq!(list.position(found), at);
                assert_eq!(list.before(found), at.checked_sub(1).map(|at| model[at]));
                if let Some(&id) = model.get(at) {
                    assert_eq!(list.position(list.find(id)), at);
                }
            }
        }
    }
}
