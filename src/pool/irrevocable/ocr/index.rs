//! What spares a request from reading every unit of a large server: its best units, and its free ones.

use super::scores::{ABSENT, Scores};
use super::unit::Unit;
use crate::Result;
use crate::collections::{BitSet, Idx, index_type};

index_type! {
    /// One of a server's units.
    UnitIx
}

/// Knows the units below its capacity.
pub(super) struct Index {
    pub(super) scores: Scores,
    free: BitSet<UnitIx>,
    pub(super) capacity: u32,
    /// The most that its capacity can become.
    pub(super) room: u32,
}

impl Index {
    /// With a capacity of 0, and room for a little over `units`, so that growing by one at a time seldom rebuilds it.
    pub(super) fn new(units: u32) -> Result<Self> {
        let room = units.next_multiple_of(units.next_power_of_two().div_ceil(16));
        let mut free = BitSet::default();
        free.reserve(room as usize)?;
        Ok(Self { scores: Scores::new(room)?, free, capacity: 0, room })
    }

    pub(super) fn set_capacity<'a>(&mut self, capacity: u32, unit: impl Fn(u32) -> &'a Unit) {
        for number in self.capacity.min(capacity)..self.capacity.max(capacity) {
            let unit = (number < capacity).then(|| unit(number));
            self.scores.set(number, unit.map_or(ABSENT, Unit::score));
            self.free.set(UnitIx::from_number(number), unit.is_some_and(|unit| !unit.busy));
        }
        self.capacity = capacity;
    }

    #[inline]
    pub(super) fn set_free(&mut self, unit: u32, is_free: bool) {
        self.free.set(UnitIx::from_number(unit), is_free);
    }

    #[inline]
    pub(super) fn lowest_free(&self) -> Option<u32> {
        self.free.iter().next().map(Idx::number)
    }

    pub(super) fn bytes(&self) -> usize {
        self.scores.bytes() + self.free.bytes()
    }
}
