//! The iterators of a [`Table`].

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use super::hash::KeyHasher;
use super::plain::{Plain, view, view_mut};
use super::raw::{EntriesMut, Raw};
use super::typed::{Table, Typed};

/// The keys and values of a table, from [`Table::iter`].
#[derive(Clone)]
pub struct Iter<'a, K, V> {
    raw: &'a Raw,
    cursor: usize,
    left: usize,
    types: PhantomData<(K, V)>,
}

/// The keys of a table, with their values to change, from [`Table::iter_mut`].
pub struct IterMut<'a, K, V> {
    entries: EntriesMut<'a>,
    left: usize,
    types: PhantomData<(K, V)>,
}

/// The keys and values of a table that was given up.
pub struct IntoIter<K, V> {
    raw: Raw,
    cursor: usize,
    left: usize,
    types: PhantomData<(K, V)>,
}

/// The keys and values that leave a table, from [`Table::drain`].
pub struct Drain<'a, K, V> {
    raw: &'a mut Raw,
    cursor: usize,
    left: usize,
    types: PhantomData<(K, V)>,
}

impl<K: Plain, V: Plain, H: KeyHasher<K>> Table<K, V, H> {
    /// Every key and value, in no particular order.
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter::new(&self.raw)
    }

    /// Every key, with its value to change in place.
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut::new(&mut self.raw)
    }

    /// Removes every entry and gives it. The table keeps its memory, and is empty once the iterator is dropped, even if
    /// that has not come to its end.
    ///
    /// ```
    /// let mut stock: matchpool::Table<u8, u32> = [(1, 10), (2, 20)].into_iter().collect();
    /// assert_eq!(stock.drain().map(|(_, count)| count).sum::<u32>(), 30);
    /// assert!(stock.is_empty());
    /// ```
    pub fn drain(&mut self) -> Drain<'_, K, V> {
        Drain { left: self.raw.len(), raw: &mut self.raw, cursor: 0, types: PhantomData }
    }

    /// Every key.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &K> + Clone {
        self.iter().map(|(key, _)| key)
    }

    /// Every value.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &V> + Clone {
        self.iter().map(|(_, value)| value)
    }

    /// Every value, to change in place.
    pub fn values_mut(&mut self) -> impl ExactSizeIterator<Item = &mut V> {
        self.iter_mut().map(|(_, value)| value)
    }
}

impl<'a, K, V> Iter<'a, K, V> {
    fn new(raw: &'a Raw) -> Self {
        Self { raw, cursor: 0, left: raw.len(), types: PhantomData }
    }
}

impl<'a, K, V> IterMut<'a, K, V> {
    fn new(raw: &'a mut Raw) -> Self {
        Self { left: raw.len(), entries: raw.entries_mut(), types: PhantomData }
    }
}

/// Implements the iterator traits, given how to take the next entry's bytes and how to turn those into an item.
macro_rules! iterator {
    ($name:ident $(<$life:lifetime>)?, $item:ty, |$this:ident| $next:expr, $convert:expr) => {
        impl<$($life,)? K: Plain, V: Plain> Iterator for $name<$($life,)? K, V> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.left = self.left.checked_sub(1)?;
                let $this = self;
                $next.map($convert)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.left, Some(self.left))
            }
        }

        impl<$($life,)? K: Plain, V: Plain> ExactSizeIterator for $name<$($life,)? K, V> {}

        impl<$($life,)? K: Plain, V: Plain> FusedIterator for $name<$($life,)? K, V> {}

        impl<$($life,)? K, V> fmt::Debug for $name<$($life,)? K, V> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).field("left", &self.left).finish_non_exhaustive()
            }
        }
    };
}

iterator!(Iter<'a>, (&'a K, &'a V), |iter| iter.raw.next_entry(Typed::<K, V>::SIZES, &mut iter.cursor), |(
    key,
    value,
)| (
    view(key),
    view(value)
));
iterator!(IterMut<'a>, (&'a K, &'a mut V), |iter| iter.entries.next(Typed::<K, V>::SIZES), |(key, value)| (
    view(key),
    view_mut(value)
));
iterator!(IntoIter, (K, V), |iter| iter.raw.next_entry(Typed::<K, V>::SIZES, &mut iter.cursor), copied);

iterator!(Drain<'a>, (K, V), |iter| iter.raw.take_next(Typed::<K, V>::SIZES, &mut iter.cursor), copied);

fn copied<K: Plain, V: Plain>((key, value): (&[u8], &[u8])) -> (K, V) {
    (*view(key), *view(value))
}

impl<K, V> Drop for Drain<'_, K, V> {
    fn drop(&mut self) {
        if self.left > 0 {
            self.raw.clear();
        }
    }
}

impl<'a, K: Plain, V: Plain, H> IntoIterator for &'a Table<K, V, H> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        Iter::new(&self.raw)
    }
}

impl<'a, K: Plain, V: Plain, H> IntoIterator for &'a mut Table<K, V, H> {
    type Item = (&'a K, &'a mut V);
    type IntoIter = IterMut<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        IterMut::new(&mut self.raw)
    }
}

impl<K: Plain, V: Plain, H> IntoIterator for Table<K, V, H> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V>;

    fn into_iter(self) -> Self::IntoIter {
        IntoIter { left: self.raw.len(), raw: self.raw, cursor: 0, types: PhantomData }
    }
}
