//! Items in order of priority: a binary heap from which any item can be taken.

use super::column::Column;
use super::index::Idx;
use super::renumbering::Renumbering;
use crate::Result;
use crate::memory::Grow;

pub(crate) trait Entry: Copy {
    type Item: Idx;

    fn item(&self) -> Self::Item;
    fn set_item(&mut self, item: Self::Item);
    fn priority(&self) -> i32;
    /// A total order that renumbering keeps.
    fn precedes(&self, other: &Self) -> bool;
}

/// A search can set the first entries aside to read them in order, and must restore them before any other change.
pub(crate) struct Heap<E> {
    /// The heap, then the entries set aside, latest first.
    entries: Vec<E>,
    aside: usize,
}

impl<E: Entry> Heap<E> {
    pub(crate) fn new() -> Self {
        Self { entries: Vec::new(), aside: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn first(&self) -> Option<E> {
        self.entries[..self.active()].first().copied()
    }

    pub(crate) fn unordered(&self) -> &[E] {
        &self.entries
    }

    pub(crate) fn reserve(&mut self, total: usize) -> Result<()> {
        self.entries.make_room(total)
    }

    pub(crate) fn set_room(&mut self, total: usize) -> Result<()> {
        self.entries.set_room(total)
    }

    pub(crate) fn push(&mut self, entry: E, slots: &mut Column<E::Item, u32>) {
        self.entries.push(entry);
        self.sift_up(self.entries.len() - 1, entry, slots);
    }

    pub(crate) fn remove(&mut self, item: E::Item, slots: &mut Column<E::Item, u32>) -> E {
        let slot = slots.get(item) as usize;
        let removed = self.entries.swap_remove(slot);
        if let Some(&filler) = self.entries.get(slot) {
            let slot = self.sink_gap(slot, slots);
            self.sift_up(slot, filler, slots);
        }
        removed
    }

    /// Sets aside the first entries while they have `priority`, until `most` are aside. Says whether none is left.
    pub(crate) fn set_aside(&mut self, priority: i32, most: usize, slots: &mut Column<E::Item, u32>) -> bool {
        while let Some(first) = self.first().filter(|first| first.priority() == priority) {
            if self.aside >= most {
                return false;
            }
            self.aside += 1;
            let end = self.active();
            let filler = self.entries[end];
            if end > 0 {
                let slot = self.sink_gap(0, slots);
                self.sift_up(slot, filler, slots);
            }
            self.put(end, first, slots);
        }
        true
    }

    /// The entries set aside, in order, without the first `skipped`.
    pub(crate) fn aside(&self, skipped: usize) -> impl ExactSizeIterator<Item = E> {
        self.entries[self.active()..self.entries.len() - skipped].iter().rev().copied()
    }

    pub(crate) fn restore(&mut self, slots: &mut Column<E::Item, u32>) {
        for slot in self.active()..self.entries.len() {
            self.sift_up(slot, self.entries[slot], slots);
        }
        self.aside = 0;
    }

    pub(crate) fn renumber(&mut self, numbers: &Renumbering<E::Item>) {
        self.entries.iter_mut().for_each(|entry| entry.set_item(numbers.of(entry.item())));
    }

    pub(crate) fn bytes(&self) -> usize {
        self.entries.bytes()
    }

    fn active(&self) -> usize {
        self.entries.len() - self.aside
    }

    fn put(&mut self, slot: usize, entry: E, slots: &mut Column<E::Item, u32>) {
        self.entries[slot] = entry;
        slots.set(entry.item(), slot as u32);
    }

    fn sift_up(&mut self, mut slot: usize, entry: E, slots: &mut Column<E::Item, u32>) {
        while slot > 0 && entry.precedes(&self.entries[(slot - 1) / 2]) {
            self.put(slot, self.entries[(slot - 1) / 2], slots);
            slot = (slot - 1) / 2;
        }
        self.put(slot, entry, slots);
    }

    /// Moves a gap down to a leaf, and says which.
    fn sink_gap(&mut self, mut slot: usize, slots: &mut Column<E::Item, u32>) -> usize {
        let end = self.active();
        while 2 * slot + 1 < end {
            let left = 2 * slot + 1;
            let child = left + usize::from(left + 1 < end && self.entries[left + 1].precedes(&self.entries[left]));
            self.put(slot, self.entries[child], slots);
            slot = child;
        }
        slot
    }
}
