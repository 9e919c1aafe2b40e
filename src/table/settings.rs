//! The methods that [`Table`](super::Table) and [`ByteTable`](super::ByteTable) have in common.

/// Expands inside the `impl` of a type with the fields `raw` and `hasher`.
macro_rules! common_methods {
    () => {
        /// The number of entries.
        #[inline]
        pub fn len(&self) -> usize {
            self.raw.len()
        }

        /// Whether there are no entries.
        #[inline]
        pub fn is_empty(&self) -> bool {
            self.raw.len() == 0
        }

        /// The entries that the table holds without growing.
        pub fn capacity(&self) -> usize {
            self.raw.capacity()
        }

        /// Every place that an entry can take without growing. Only a fixed table goes past its capacity towards this.
        pub fn slots(&self) -> usize {
            self.raw.slots()
        }

        /// The memory that the table holds.
        pub fn bytes(&self) -> usize {
            self.raw.bytes()
        }

        /// Removes every entry and keeps the memory.
        pub fn clear(&mut self) {
            self.raw.clear();
        }

        /// Whether the table is fixed.
        pub fn is_fixed(&self) -> bool {
            self.raw.is_fixed()
        }

        /// A fixed table does not allocate to insert. Where it finds no room the error is
        /// [`Limit`](crate::ErrorKind::Limit). Reserving and shrinking still resize it.
        pub fn set_fixed(&mut self, fixed: bool) {
            self.raw.set_fixed(fixed);
        }

        /// The buckets that each key can choose from.
        pub fn choices(&self) -> u32 {
            self.raw.choices()
        }

        /// Sets the buckets per key, from 2 (the default) to 8, while the table is empty. More are slower and allow a
        /// higher load: with 6, a fixed table fills every slot.
        pub fn set_choices(&mut self, choices: u32) -> $crate::Result<()> {
            self.raw.set_choices(choices)
        }

        /// Whether the table is dense.
        pub fn is_dense(&self) -> bool {
            self.raw.is_dense()
        }

        /// Trades speed for memory, while the table is empty. A dense table is sized to fill 96% of its slots rather than
        /// 85%, and grows by a third, into new memory, where the default doubles in place.
        pub fn set_dense(&mut self, dense: bool) -> $crate::Result<()> {
            self.raw.set_dense(dense)
        }

        /// How many times an insert has moved an entry out of its way.
        pub fn evictions(&self) -> u64 {
            self.raw.counters().evictions
        }

        /// The most entries moved to free one slot.
        pub fn longest_path(&self) -> u64 {
            self.raw.counters().longest_path
        }

        /// How many times the entries were laid out anew, for another size or seed.
        pub fn rebuilds(&self) -> u64 {
            self.raw.counters().rebuilds
        }

        /// A snapshot of the settings and entries, for [`Self::load`]. It is
        /// [`Unsupported`](crate::ErrorKind::Unsupported) with a caller's hash.
        pub fn save(&self) -> $crate::Result<Vec<u8>> {
            $crate::snapshot::Save::to_snapshot(self.savable()?)
        }

        pub(crate) fn savable(&self) -> $crate::Result<&(impl $crate::snapshot::Save + 'static)> {
            match self.hasher {
                None => Ok(&self.raw),
                Some(_) => Err($crate::Error::unsupported("a table with a caller's hash cannot be saved")),
            }
        }
    };
}

pub(super) use common_methods;
