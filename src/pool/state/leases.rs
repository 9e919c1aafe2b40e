//! Leases in the order in which they end.
//!
//! Nothing is ever searched for here. A lease that is cut short or renewed leaves its entry behind, and an entry counts
//! only while it agrees with the client's own end.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::graph::{ClientIx, Graph};
use crate::Result;
use crate::collections::Renumbering;
use crate::memory::{Grow, with_capacity};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Lease {
    end: u64,
    client: ClientIx,
    in_heap: bool,
}

impl Lease {
    fn holds(&self, graph: &Graph) -> bool {
        graph.clients.lease_ends.get(self.client) == self.end
    }
}

#[derive(Default)]
pub(crate) struct Leases {
    /// With one common duration, leases end in the order in which they began, and all are here.
    in_order: VecDeque<Lease>,
    out_of_order: BinaryHeap<Reverse<Lease>>,
    /// Taken out by the tick under way.
    due: Vec<Lease>,
}

impl Leases {
    /// Lets `now` leases begin, and `later` ones in calls that may not allocate. Room for `promised` is taken at once.
    #[inline]
    pub(crate) fn reserve(&mut self, graph: &Graph, now: usize, later: usize, promised: usize) -> Result<()> {
        let (queue, heap) = (&self.in_order, &self.out_of_order);
        if queue.capacity() >= promised.max(queue.len() + now) && heap.capacity() >= heap.len() + now + later {
            return Ok(());
        }
        self.make_room(graph, now, later, promised)
    }

    /// Drops the entries that no longer count, and leaves enough to spare that this is a constant for each lease.
    #[cold]
    fn make_room(&mut self, graph: &Graph, now: usize, later: usize, promised: usize) -> Result<()> {
        self.retain(|lease| lease.holds(graph));
        let (queued, heaped) = (self.in_order.len(), self.out_of_order.len());
        let spare = (queued + heaped) / 8 + 8;
        let grown = |needed: usize| (needed + 2 * spare + needed / 8).max(promised + promised / 4 + 16);
        if self.out_of_order.capacity() < promised.max(heaped + now + later + spare) {
            self.out_of_order.try_reserve_exact(grown(heaped + now + later) - heaped)?;
        }
        if self.in_order.capacity() < promised.max(queued + now + spare) {
            self.in_order.try_reserve_exact(grown(queued + now) - queued)?;
        }
        Ok(())
    }

    /// Leaves room for `later` leases, and no more.
    pub(crate) fn shrink(&mut self, graph: &Graph, later: usize) -> Result<()> {
        self.retain(|lease| lease.holds(graph));
        let (mut queue, mut heap) =
            (with_capacity(self.in_order.len())?, with_capacity(self.out_of_order.len() + later)?);
        queue.extend(&self.in_order);
        heap.extend(&self.out_of_order);
        *self = Self { in_order: queue.into(), out_of_order: heap.into(), due: Vec::new() };
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, client: ClientIx, end: u64) {
        let lease = Lease { end, client, in_heap: false };
        if self.in_order.len() < self.in_order.capacity() && self.in_order.back().is_none_or(|last| *last <= lease) {
            self.in_order.push_back(lease);
        } else {
            self.out_of_order.push(Reverse(Lease { in_heap: true, ..lease }));
        }
    }

    /// Takes out the leases that end by `now`, and says how many. After this, whether it fails or not, comes
    /// [`Leases::put_back`] or [`Leases::drop_due`].
    #[inline]
    pub(crate) fn take_due(&mut self, graph: &Graph, now: u64) -> Result<usize> {
        while self.out_of_order.is_empty() {
            let Some(&first) = self.in_order.front().filter(|first| first.end <= now) else {
                return Ok(self.due.len());
            };
            self.note_due(graph, first)?;
            self.in_order.pop_front();
        }
        self.merge_due(graph, now)
    }

    fn merge_due(&mut self, graph: &Graph, now: u64) -> Result<usize> {
        loop {
            let first = match (self.in_order.front(), self.out_of_order.peek()) {
                (Some(&queued), Some(&Reverse(heaped))) => queued.min(heaped),
                (Some(&lease), None) | (None, Some(&Reverse(lease))) => lease,
                (None, None) => break,
            };
            if first.end > now {
                break;
            }
            self.note_due(graph, first)?;
            if first.in_heap {
                self.out_of_order.pop();
            } else {
                self.in_order.pop_front();
            }
        }
        Ok(self.due.len())
    }

    #[inline(always)]
    fn note_due(&mut self, graph: &Graph, lease: Lease) -> Result<()> {
        let counts = lease.holds(graph) && self.due.last().is_none_or(|last| last.client != lease.client);
        if counts { self.due.try_push(lease) } else { Ok(()) }
    }

    /// The client of the lease that was taken out as number `index`.
    #[inline]
    pub(crate) fn due(&self, index: usize) -> ClientIx {
        self.due[index].client
    }

    pub(crate) fn drop_due(&mut self) {
        self.due.clear();
    }

    pub(crate) fn put_back(&mut self) {
        while let Some(lease) = self.due.pop() {
            if lease.in_heap {
                self.out_of_order.push(Reverse(lease));
            } else {
                self.in_order.push_front(lease);
            }
        }
    }

    pub(crate) fn renumber(&mut self, numbers: &Renumbering<ClientIx>) {
        self.retain(|lease| numbers.get(lease.client).map(|client| lease.client = client).is_some());
    }

    pub(crate) fn bytes(&self) -> usize {
        (self.in_order.capacity() + self.out_of_order.capacity()) * size_of::<Lease>() + self.due.bytes()
    }

    /// Also drops repeats, which renewing back and forth leaves.
    fn retain(&mut self, mut keep: impl FnMut(&mut Lease) -> bool) {
        let mut last = None;
        self.in_order.retain_mut(|lease| keep(lease) && last.replace(*lease) != Some(*lease));
        let mut heaped = std::mem::take(&mut self.out_of_order).into_vec();
        heaped.retain_mut(|Reverse(lease)| keep(lease));
        heaped.sort_unstable();
        heaped.dedup();
        self.out_of_order = heaped.into();
    }
}
