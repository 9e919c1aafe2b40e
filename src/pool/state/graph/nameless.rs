//! Lists that nobody named: sets of candidates that keep coming, in any order.
//!
//! Such a client keeps its own candidates, so a list here is only a bit for each server. There is a fixed number of
//! them, which lets one begin without allocating.

use super::candidates::Candidates;
use super::indices::{ListIx, NAMELESS, ServerIx};
use crate::Result;
use crate::collections::{Idx, IndexVec};
use crate::memory::{Grow, filled};

type Mask = [u64; NAMELESS / 64];

/// The sets that were seen lately, each in the place that its hash gives it.
pub(crate) const SIGHTINGS: usize = 512;
/// The low bits of a sighting count it. Two equal sets may be chance; the third begins a list.
const COUNT: u32 = 3;

#[derive(Default)]
pub(crate) struct Nameless {
    /// Empty until a set is seen.
    sightings: Vec<u32>,
    /// By list, up to the last in use: its hash, and its number of servers or 0 if it is vacant.
    keys: Vec<(u32, u32)>,
    /// Empty until it is opened.
    masks: IndexVec<ServerIx, Mask>,
    entries: usize,
}

/// The same in any order.
#[inline]
fn hash(candidates: Candidates<'_>) -> u32 {
    let mix = |word: u32| {
        let word = word.wrapping_add(0x7f4a_7c15).wrapping_mul(0x9e37_79b1);
        word ^ word >> 15
    };
    mix(candidates.0.iter().fold(0, |sum: u32, &server| sum.wrapping_add(mix(mix(server)))))
}

impl Nameless {
    pub(crate) fn entries(&self) -> usize {
        self.entries
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = ListIx> {
        (0..self.keys.len()).map(ListIx::new).filter(|&list| self.exists(list))
    }

    pub(crate) fn exists(&self, list: ListIx) -> bool {
        self.keys.get(list.index()).is_some_and(|key| key.1 > 0)
    }

    #[inline]
    pub(crate) fn of(&self, server: ServerIx) -> impl Iterator<Item = ListIx> {
        let mask = if self.entries > 0 { self.masks[server] } else { Mask::default() };
        mask.into_iter().enumerate().flat_map(|(word, mut bits)| {
            std::iter::from_fn(move || {
                let bit = (bits != 0).then(|| bits.trailing_zeros())?;
                bits &= bits - 1;
                Some(ListIx::new(word * 64 + bit as usize))
            })
        })
    }

    #[inline]
    pub(crate) fn contains(&self, list: ListIx, server: ServerIx) -> bool {
        self.masks[server][list.index() / 64] >> (list.index() % 64) & 1 != 0
    }

    pub(crate) fn is_made_of(&self, list: ListIx, candidates: Candidates<'_>) -> bool {
        self.keys[list.index()].1 as usize == candidates.len()
            && candidates.iter().all(|server| self.contains(list, server))
    }

    /// Each place that holds a sighting, and that sighting.
    pub(crate) fn sightings(&self) -> impl Iterator<Item = (usize, u32)> {
        self.sightings.iter().copied().enumerate().filter(|&(_, sighting)| sighting != 0)
    }

    /// The list of these servers, or else their hash.
    #[inline]
    pub(crate) fn find(&self, candidates: Candidates<'_>) -> Result<ListIx, u32> {
        let key = (hash(candidates), candidates.len() as u32);
        let list = self.keys.iter().position(|&other| other == key).map(ListIx::new);
        list.filter(|&list| self.is_made_of(list, candidates)).ok_or(key.0)
    }

    /// Notes a set that has no list. Gives a vacant list if it is time for one.
    pub(crate) fn sight(&mut self, hash: u32) -> Result<Option<ListIx>> {
        self.open_sightings()?;
        let sighting = &mut self.sightings[(hash >> 23) as usize % SIGHTINGS];
        let count = if *sighting & !COUNT == hash & !COUNT { (*sighting & COUNT) + 1 } else { 1 };
        *sighting = if count < COUNT { hash & !COUNT | count } else { 0 };
        let lists = (0..NAMELESS).map(ListIx::new);
        Ok(lists.take_while(|_| count >= COUNT).find(|&list| !self.exists(list)))
    }

    pub(crate) fn set_sighting(&mut self, place: usize, sighting: u32) -> Result<()> {
        self.open_sightings().map(|()| self.sightings[place] = sighting)
    }

    pub(super) fn open(&mut self, servers: usize) -> Result<()> {
        self.keys.make_room(NAMELESS)?;
        self.masks.extend_to(servers, Mask::default())
    }

    pub(super) fn reserve_server(&mut self, servers: usize) -> Result<()> {
        if self.keys.capacity() > 0 { self.open(servers) } else { Ok(()) }
    }

    /// It is open, and `list` is vacant.
    pub(super) fn create(&mut self, list: ListIx, candidates: Candidates<'_>) {
        self.keys.resize(self.keys.len().max(list.index() + 1), (0, 0));
        self.keys[list.index()] = (hash(candidates), candidates.len() as u32);
        self.flip(list, candidates);
        self.entries += candidates.len();
    }

    pub(super) fn delete(&mut self, list: ListIx, candidates: Candidates<'_>) {
        self.keys[list.index()] = (0, 0);
        self.keys.truncate(self.keys.iter().rposition(|key| key.1 > 0).map_or(0, |last| last + 1));
        self.flip(list, candidates);
        self.entries -= candidates.len();
    }

    pub(super) fn shrink(&mut self) {
        if self.entries == 0 {
            (self.keys, self.masks) = Default::default();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.sightings.bytes() + self.keys.bytes() + self.masks.bytes()
    }

    pub(crate) fn open_sightings(&mut self) -> Result<()> {
        if self.sightings.is_empty() {
            self.sightings = filled(SIGHTINGS, 0)?;
        }
        Ok(())
    }

    fn flip(&mut self, list: ListIx, candidates: Candidates<'_>) {
        candidates.iter().for_each(|server| self.masks[server][list.index() / 64] ^= 1 << (list.index() % 64));
    }
}
