//! Any number of pairing heaps over one set of items, each item in at most one. They never allocate.

use super::index::{Idx, IndexVec};
use super::renumbering::Renumbering;
use crate::Result;
use crate::memory::Grow;

#[derive(Clone, Copy)]
struct Node<I> {
    child: I,
    sibling: I,
    /// The sibling before it, or for a first child its parent.
    before: I,
}

/// A heap is known by its root, which is `NONE` for an empty one. The order must be total, so that the root does not
/// depend on a heap's history.
#[derive(Default)]
pub(crate) struct PairingHeaps<I>(IndexVec<I, Node<I>>);

impl<I: Idx> PairingHeaps<I> {
    const ALONE: Node<I> = Node { child: I::NONE, sibling: I::NONE, before: I::NONE };

    /// Makes room for exactly `items`.
    pub(crate) fn resize(&mut self, items: usize) -> Result<()> {
        self.0.resize_exactly(items, Self::ALONE)
    }

    /// Gives the new root.
    #[inline]
    pub(crate) fn insert(&mut self, root: I, item: I, precedes: impl Fn(I, I) -> bool) -> I {
        self.0[item] = Self::ALONE;
        self.meld(root, item, &precedes)
    }

    /// Gives the new root.
    #[inline]
    pub(crate) fn remove(&mut self, root: I, item: I, precedes: impl Fn(I, I) -> bool) -> I {
        let Node { child, sibling, before } = self.0[item];
        let below = self.meld_siblings(child, &precedes);
        if item == root {
            return below;
        }
        // What was below the item follows its parent too, and so can take its place.
        let heir = if below == I::NONE { sibling } else { below };
        if below != I::NONE {
            (self.0[below].sibling, self.0[below].before) = (sibling, before);
        }
        if sibling != I::NONE {
            self.0[sibling].before = below.some().unwrap_or(before);
        }
        let before = &mut self.0[before];
        *if before.child == item { &mut before.child } else { &mut before.sibling } = heir;
        root
    }

    #[inline]
    pub(crate) fn is_root(&self, item: I) -> bool {
        self.0[item].before == I::NONE
    }

    #[inline]
    pub(crate) fn is_alone(&self, item: I) -> bool {
        self.0[item].child == I::NONE && self.0[item].before == I::NONE
    }

    /// Leads from a root through all of its heap, in no useful order, and then to `NONE`.
    pub(crate) fn after(&self, mut item: I) -> I {
        if self.0[item].child != I::NONE {
            return self.0[item].child;
        }
        while item != I::NONE && self.0[item].sibling == I::NONE {
            item = self.parent(item);
        }
        item.some().map_or(I::NONE, |item| self.0[item].sibling)
    }

    pub(crate) fn renumber(&mut self, numbers: &Renumbering<I>) {
        for (old, new) in numbers.pairs() {
            let Node { child, sibling, before } = self.0[old];
            self.0[new] = Node { child: numbers.of(child), sibling: numbers.of(sibling), before: numbers.of(before) };
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn parent(&self, mut item: I) -> I {
        loop {
            let before = self.0[item].before;
            if before == I::NONE || self.0[before].child == item {
                return before;
            }
            item = before;
        }
    }

    /// Both are roots, or the first is `NONE`.
    #[inline]
    fn meld(&mut self, one: I, other: I, precedes: &impl Fn(I, I) -> bool) -> I {
        if one == I::NONE {
            return other;
        }
        let (root, under) = if precedes(other, one) { (other, one) } else { (one, other) };
        let sibling = std::mem::replace(&mut self.0[root].child, under);
        (self.0[under].sibling, self.0[under].before) = (sibling, root);
        if sibling != I::NONE {
            self.0[sibling].before = under;
        }
        root
    }

    /// In pairs from the first on, and then all from the last back.
    fn meld_siblings(&mut self, mut first: I, precedes: &impl Fn(I, I) -> bool) -> I {
        let mut pairs = I::NONE;
        while first != I::NONE {
            let second = self.0[first].sibling;
            let rest = second.some().map_or(I::NONE, |second| self.0[second].sibling);
            let pair = self.meld(second, first, precedes);
            (self.0[pair].sibling, pairs, first) = (pairs, pair, rest);
        }
        let mut root = I::NONE;
        while pairs != I::NONE {
            let rest = self.0[pairs].sibling;
            (root, pairs) = (self.meld(root, pairs, precedes), rest);
        }
        if root != I::NONE {
            (self.0[root].sibling, self.0[root].before) = (I::NONE, I::NONE);
        }
        root
    }
}
