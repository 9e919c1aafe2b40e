//! Changing a table's size or seed. It either doubles in place, which always fits, or is rebuilt in new memory.

use super::cuckoo::{Raw, Respite};
use super::scratch::Scratch;
use super::sizing::Density;
use super::storage::{Bucket, LANES, Slab, Slot, Storage};
use crate::random::keyed;
use crate::table::limits::MAX_CHOICES;
use crate::table::shape::Shape;
use crate::{Error, Result};

/// The seeds that a rebuild tries before it blames the hash. A small table has more bad luck, and can afford more.
pub(super) fn seeds_tried(buckets: u32) -> u64 {
    (4096 / u64::from(buckets).max(1)).clamp(3, 32)
}

impl Raw {
    /// An empty table with this one's other settings and its counters.
    pub(super) fn blank(&self, buckets: u32, density: Density, attempt: u64) -> Result<Self> {
        self.blank_in(&mut Slab::of(1), buckets, density, attempt)
    }

    fn blank_in(&self, slab: &mut Slab, buckets: u32, density: Density, attempt: u64) -> Result<Self> {
        let seed = if attempt == 0 { self.seed } else { keyed(self.seed, attempt) };
        let storage = Storage::new(*self.geometry(), buckets, density.capacity_of(buckets), seed, slab)?;
        let mut blank = Self { storage, scratch: Scratch::new(buckets, density.choices)?, density, seed, ..*self };
        blank.recheck_strays();
        Ok(blank)
    }

    pub(crate) fn set_choices(&mut self, choices: u32) -> Result<()> {
        if !(2..=MAX_CHOICES).contains(&choices) {
            return Err(Error::invalid("{} choices are not between 2 and {}").with(choices).with(MAX_CHOICES));
        }
        let refusal = "choices are set while a table is empty, and this has {} entries";
        self.set_density(Density { choices, ..self.density }, refusal)
    }

    pub(crate) fn set_dense(&mut self, is_dense: bool) -> Result<()> {
        let refusal = "density is set while a table is empty, and this has {} entries";
        self.set_density(Density { is_dense, ..self.density }, refusal)
    }

    fn set_density(&mut self, density: Density, refusal: &'static str) -> Result<()> {
        if self.len() > 0 {
            return Err(Error::invalid(refusal).with(self.len()));
        }
        if density != self.density {
            let has_grown = self.storage.buckets() > self.density.buckets_for(self.reserved)?;
            let room = if has_grown { self.capacity() } else { self.reserved };
            *self = self.blank(density.buckets_for(room)?, density, 0)?;
        }
        Ok(())
    }

    /// Makes room for `entries` in all. A table with entries takes a whole step at least, so the cost is amortised.
    pub(crate) fn reserve(&mut self, shape: impl Shape, entries: usize) -> Result<()> {
        self.reserve_in(&mut Slab::of(1), shape, entries)
    }

    /// As [`Raw::reserve`]. An empty table takes its memory from the slab.
    pub(crate) fn reserve_in(&mut self, slab: &mut Slab, shape: impl Shape, entries: usize) -> Result<()> {
        if entries > self.capacity() {
            let needed = self.density.buckets_for(entries.max(self.len()))?;
            if self.len() == 0 {
                *self = self.blank_in(slab, needed, self.density, 0)?;
            } else {
                self.enlarge(shape, needed)?;
            }
        }
        self.reserved = self.reserved.max(entries);
        Ok(())
    }

    pub(crate) fn shrink(&mut self, shape: impl Shape) -> Result<()> {
        let buckets = self.density.buckets_for(self.len().min(self.capacity()))?;
        if buckets < self.storage.buckets() {
            *self = self.reseeded(shape, buckets)?.ok_or_else(|| self.poor_hash())?;
        }
        self.reserved = 0;
        Ok(())
    }

    /// Takes a table that has buckets to `needed` at least. It fails only for lack of memory.
    fn enlarge(&mut self, shape: impl Shape, needed: u32) -> Result<()> {
        let buckets = needed.max(self.density.step_from(self.storage.buckets()));
        if self.storage.buckets().checked_mul(2) == Some(buckets) {
            return self.double(shape);
        }
        *self = match self.reseeded(shape, buckets)? {
            Some(rebuilt) => rebuilt,
            None => self.doubled_to(shape, buckets)?,
        };
        Ok(())
    }

    fn double(&mut self, shape: impl Shape) -> Result<()> {
        let buckets = self.storage.buckets().saturating_mul(2);
        let scratch = Scratch::new(buckets, self.choices())?;
        self.storage.double(shape, self.choices(), self.density.capacity_of(buckets))?;
        self.scratch = scratch;
        self.counters.rebuilds += u64::from(self.len() > 0);
        self.respite = Respite::NONE;
        self.empty_stash(shape);
        Ok(())
    }

    /// For keys so crowded that no seed suits them but the one that they have.
    #[cold]
    fn doubled_to(&self, shape: impl Shape, buckets: u32) -> Result<Self> {
        let mut larger = self.try_clone()?;
        while larger.storage.buckets() < buckets {
            larger.double(shape)?;
        }
        Ok(larger)
    }

    /// Adds a key for which the table as it stands has no room, or changes nothing.
    #[cold]
    #[inline(never)]
    pub(super) fn grow_to_place(&mut self, shape: impl Shape, key: &[u8], hash: u64) -> Result<Slot> {
        if self.fixed {
            return Err(Error::limit("the table is fixed, and has no room beside its {} entries").with(self.len()));
        }
        let (buckets, needed) = (self.storage.buckets(), self.density.fewest_buckets(self.len() + 1)?);
        let larger = needed.max(self.density.step_from(buckets));
        let is_due = self.len() >= self.capacity();
        // Doubling keeps every free slot and every path to one, so a key that has room before has room after.
        let may_double = is_due && buckets > 0 && self.has_room(shape, hash);
        if may_double && buckets.checked_mul(2) == Some(larger) {
            self.double(shape)?;
            return self.place(shape, key, hash).ok_or_else(|| self.poor_hash());
        }

        let namesakes = self.namesakes(shape, hash);
        let is_resting = self.respite.calls > 0 && (namesakes > 0 || self.respite.is_for_all);
        if !may_double && (is_resting || namesakes >= self.choices() as usize * LANES) {
            self.respite.calls = self.respite.calls.saturating_sub(1);
            return Err(self.poor_hash());
        }
        for attempt in 0..seeds_tried(buckets) {
            // A table that is not full tries a new seed first. Under half full it never grows, whatever the hash.
            let grows = is_due || (attempt > 0 && self.len() >= self.capacity() / 2);
            let rebuilt =
                if grows { self.rebuilt(shape, larger, attempt) } else { self.rebuilt(shape, buckets, attempt + 1) };
            if let Some(slot) = rebuilt?.and_then(|rebuilt| self.adopt(shape, rebuilt, key)) {
                return Ok(slot);
            }
        }
        // Twice the size may part the key from those that crowd it out, without disturbing them.
        if buckets > 0 && self.len() >= self.capacity() / 2 {
            if let Some(slot) = self.adopt(shape, self.doubled_to(shape, larger)?, key) {
                return Ok(slot);
            }
        }
        self.respite = Respite { calls: self.len() / 8 + 256, is_for_all: namesakes == 0 };
        Err(self.poor_hash())
    }

    /// Becomes the other table, if the key finds a slot there.
    fn adopt(&mut self, shape: impl Shape, mut other: Self, key: &[u8]) -> Option<Slot> {
        let slot = other.place(shape, key, other.storage.hash(shape, key))?;
        *self = other;
        Some(slot)
    }

    /// How many keys have this hash. No seed can part those.
    fn namesakes(&self, shape: impl Shape, hash: u64) -> usize {
        let storage = &self.storage;
        let bucket = |choice| if choice < self.choices() { storage.choice(hash, choice) } else { storage.stash() };
        let in_bucket = |bucket: Bucket| {
            let taken = (0..LANES).filter(|lane| storage.free_lanes(bucket) >> lane & 1 == 0);
            taken.filter(|&lane| storage.hash(shape, storage.key(shape, bucket.slot(lane))) == hash).count()
        };
        let distinct = (0..=self.choices()).filter(|&choice| (0..choice).all(|other| bucket(other) != bucket(choice)));
        distinct.map(bucket).map(in_bucket).sum()
    }

    /// The same entries in a new table, under the first seed that they fit.
    fn reseeded(&self, shape: impl Shape, buckets: u32) -> Result<Option<Self>> {
        (0..seeds_tried(buckets)).find_map(|attempt| self.rebuilt(shape, buckets, attempt).transpose()).transpose()
    }

    /// The same entries in a new table, if they all fit.
    #[inline(never)]
    fn rebuilt(&self, shape: impl Shape, buckets: u32, attempt: u64) -> Result<Option<Self>> {
        let mut rebuilt = self.blank(buckets, self.density, attempt)?;
        let fits = rebuilt.take_all(shape, self);
        rebuilt.counters = self.counters;
        rebuilt.counters.rebuilds += u64::from(self.len() > 0);
        Ok(fits.then_some(rebuilt))
    }

    fn poor_hash(&self) -> Error {
        Error::limit("too many keys share a hash: no room with {} entries in {} slots")
            .with(self.len())
            .with(self.slots())
    }
}
