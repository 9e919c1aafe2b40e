//! Allocation that can fail. `vec![]`, `collect`, `clone` and a bare `push` abort the host when memory runs out.

use crate::Result;

/// An empty vector that takes `capacity` items without allocating again.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

/// `vec![item; len]`.
pub(crate) fn filled<T: Clone>(len: usize, item: T) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, item);
    Ok(items)
}

/// `items.collect()`.
pub(crate) fn collected<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let items = items.into_iter();
    let mut all = with_capacity(items.size_hint().0)?;
    for item in items {
        all.try_push(item)?;
    }
    Ok(all)
}

/// Fallible growth for vectors.
pub(crate) trait Grow<T> {
    /// Makes room for `total` items in all. Grows by a quarter at least, which keeps slack small and cost amortised.
    fn make_room(&mut self, total: usize) -> Result<()>;

    /// Makes the room exactly `total` items, or the length if that is more. `shrink_to` would abort without memory.
    fn set_room(&mut self, total: usize) -> Result<()>;

    fn try_push(&mut self, item: T) -> Result<()>;

    /// The memory held, spare capacity included.
    fn bytes(&self) -> usize;
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, total: usize) -> Result<()> {
        if total <= self.capacity() { Ok(()) } else { grow(self, total) }
    }

    fn set_room(&mut self, total: usize) -> Result<()> {
        let total = total.max(self.len());
        // Reallocating copies the spare room too, and so touches pages that may never be needed.
        if total == self.capacity() || (total > self.capacity() && self.len() >= self.capacity() / 2) {
            return Ok(self.try_reserve_exact(total - self.len())?);
        }
        let mut fresh = with_capacity(total)?;
        fresh.append(self);
        *self = fresh;
        Ok(())
    }

    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.make_room(self.len() + 1)?;
        self.push(item);
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

#[cold]
fn grow<T>(items: &mut Vec<T>, total: usize) -> Result<()> {
    let target = total.max(items.capacity() + items.capacity() / 4 + 8);
    Ok(items.try_reserve_exact(target - items.len())?)
}
