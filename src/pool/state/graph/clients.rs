//! The clients and their candidates, in flat arrays and in order of arrival.
//!
//! Inside the pool a client is its index in these arrays. Forgetting one leaves a hole, and a later insert closes all
//! holes at once. That keeps the order, so no decision depends on when it happens.

use hashbrown::HashTable;

use super::candidates::Candidates;
use super::indices::{ClientIx, EdgeIx, ListIx};
use super::spot::Spot;
use crate::Result;
use crate::collections::{Column, Idx, IndexRange, IndexVec, Renumbering, prefetch_item};
use crate::memory::{Grow, collected};

/// A client's first edge, and its neighbours in the ring of its server's residents.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    start: EdgeIx,
    pub(super) next: ClientIx,
    pub(super) previous: ClientIx,
}

impl Record {
    fn unlinked(start: usize) -> Self {
        Self { start: EdgeIx::new(start), next: ClientIx::NONE, previous: ClientIx::NONE }
    }
}

/// A number of clients and of edges.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) clients: usize,
    pub(crate) edges: usize,
}

pub(crate) struct Clients {
    ids: IndexVec<ClientIx, u64>,
    pub(super) spots: IndexVec<ClientIx, Spot>,
    /// One more than there are clients: the last holds the end of the edges.
    pub(super) records: IndexVec<ClientIx, Record>,
    edges: Vec<u32>,
    by_id: HashTable<ClientIx>,
    /// What `by_id` holds when it has no tombstones. It is at least the room for clients.
    id_room: usize,
    hash_key: u64,
    /// Without the holes.
    kept: Size,
    room: Size,
    pub(super) priorities: Column<ClientIx, i32>,
    /// Its place in the heap of waiting or of placed clients.
    pub(in crate::pool::state) heap_slots: Column<ClientIx, u32>,
    /// The list that it is on. If that is a named one, it has no candidates of its own.
    pub(super) lists: Column<ClientIx, ListIx>,
    /// 0 for no end.
    pub(crate) lease_ends: Column<ClientIx, u64>,
    /// 0 for the pool's.
    pub(crate) durations: Column<ClientIx, u64>,
    /// The policy's own word: a cursor, a parent or a unit.
    pub(crate) memos: Column<ClientIx, u32>,
}

macro_rules! for_columns {
    ($clients:expr, $column:ident => $body:expr) => {{
        let Clients { priorities, heap_slots, lists, lease_ends, durations, memos, .. } = $clients;
        for_columns!(@each $column, $body, priorities, heap_slots, lists, lease_ends, durations, memos);
    }};
    (@each $column:ident, $body:expr, $($name:ident),*) => {$({
        let $column = $name;
        $body;
    })*};
}

/// Two rounds, so that ids which differ in a few bits spread as random ones do.
#[inline]
fn hash(key: u64, id: u64) -> u64 {
    let fold = |word: u64| {
        let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    fold(fold(id ^ key))
}

impl Clients {
    pub(super) fn new(hash_key: u64) -> Result<Self> {
        Ok(Self {
            ids: IndexVec::default(),
            spots: IndexVec::default(),
            records: collected([Record::unlinked(0)])?.into(),
            edges: Vec::new(),
            by_id: HashTable::new(),
            id_room: 0,
            hash_key,
            kept: Size::default(),
            room: Size::default(),
            priorities: Column::default(),
            heap_slots: Column::default(),
            lists: Column::default(),
            lease_ends: Column::default(),
            durations: Column::default(),
            memos: Column::default(),
        })
    }

    pub(crate) fn kept(&self) -> Size {
        self.kept
    }

    /// With the holes.
    pub(crate) fn used(&self) -> Size {
        Size { clients: self.ids.len(), edges: self.edges.len() }
    }

    pub(crate) fn room(&self) -> Size {
        self.room
    }

    /// The most room for clients that the table of ids serves as it is.
    pub(crate) fn id_room(&self) -> usize {
        self.id_room
    }

    /// With the holes.
    pub(crate) fn indices(&self) -> IndexRange<ClientIx> {
        self.ids.indices()
    }

    /// Every kept client, oldest first.
    pub(crate) fn iter(&self) -> impl Iterator<Item = ClientIx> {
        self.since(ClientIx::new(0))
    }

    pub(crate) fn since(&self, first: ClientIx) -> impl Iterator<Item = ClientIx> {
        IndexRange::new(first.index()..self.ids.len()).filter(|&client| self.spot(client) != Spot::GONE)
    }

    #[inline]
    pub(crate) fn id(&self, client: ClientIx) -> u64 {
        self.ids[client]
    }

    #[inline]
    pub(crate) fn spot(&self, client: ClientIx) -> Spot {
        self.spots[client]
    }

    #[inline]
    pub(crate) fn priority(&self, client: ClientIx) -> i32 {
        self.priorities.get(client)
    }

    #[inline]
    pub(crate) fn candidates(&self, client: ClientIx) -> Candidates<'_> {
        Candidates(&self.edges[self.edge_range(client)])
    }

    /// Starts to fetch a client's candidates without waiting for its record: where all clients have about as many, its
    /// index says where they lie.
    #[inline(always)]
    pub(crate) fn prefetch_candidates(&self, client: ClientIx) {
        let mean = self.edges.len() as i64 as f64 / self.ids.len() as i64 as f64;
        let guess = f64::from(client.number()) * mean;
        self.records.prefetch(client);
        prefetch_item(&self.edges, guess as i64 as usize);
        prefetch_item(&self.edges, (guess + mean) as i64 as usize);
    }

    #[inline(always)]
    pub(crate) fn prefetch_spot(&self, client: ClientIx) {
        self.spots.prefetch(client);
    }

    #[inline(always)]
    pub(crate) fn prefetch_id(&self, client: ClientIx) {
        self.ids.prefetch(client);
    }

    /// Of every record, holes included.
    #[inline]
    pub(crate) fn spots(&self) -> impl Iterator<Item = (ClientIx, Spot)> {
        self.spots.iter().enumerate().map(|(index, &spot)| (ClientIx::new(index), spot))
    }

    /// The candidates of all clients before `end`, forgotten ones included.
    pub(crate) fn edges_before(&self, end: ClientIx) -> Candidates<'_> {
        Candidates(&self.edges[..self.records[end].start.index()])
    }

    #[inline(always)]
    pub(crate) fn find(&self, id: u64) -> Option<ClientIx> {
        self.by_id.find(hash(self.hash_key, id), |&client| self.ids[client] == id).copied()
    }

    /// Lets [`Clients::find`] see an appended client. Needs [`Clients::reserve_ids`].
    #[inline(always)]
    pub(crate) fn register(&mut self, client: ClientIx) {
        let rehash = |&other: &ClientIx| hash(self.hash_key, self.ids[other]);
        self.by_id.insert_unique(rehash(&client), client, rehash);
    }

    /// Makes the id that `old` has stand for `new`, which has the same.
    pub(crate) fn redirect(&mut self, old: ClientIx, new: ClientIx) {
        if let Some(entry) = self.by_id.find_mut(hash(self.hash_key, self.id(old)), |&client| client == old) {
            *entry = new;
        }
    }

    #[inline(always)]
    pub(crate) fn unregister(&mut self, client: ClientIx) {
        if let Ok(entry) = self.by_id.find_entry(hash(self.hash_key, self.id(client)), |&other| other == client) {
            entry.remove();
        }
    }

    /// Within the room, and while every kept client is registered. The table is filled anew when its tombstones are in
    /// the way, since it would rather grow.
    #[inline]
    pub(crate) fn reserve_ids(&mut self, more: usize) {
        if self.by_id.capacity() - self.by_id.len() < more {
            self.register_all();
        }
    }

    #[cold]
    fn register_all(&mut self) {
        self.by_id.clear();
        for client in self.indices() {
            if self.spot(client) != Spot::GONE {
                self.register(client);
            }
        }
    }

    /// Adds a loose client, within the room reserved. `fill` pushes its candidates.
    #[inline(always)]
    pub(super) fn append(&mut self, id: u64, fill: impl FnOnce(&mut Vec<u32>)) -> ClientIx {
        let (client, start) = (self.ids.next_index(), self.edges.len());
        fill(&mut self.edges);
        self.ids.push(id);
        self.spots.push(Spot::LOOSE);
        self.records.push(Record::unlinked(self.edges.len()));
        for_columns!(self, column => column.push_default());
        self.kept.clients += 1;
        self.kept.edges += self.edges.len() - start;
        client
    }

    /// Leaves a hole where a client that is gone was.
    #[inline]
    pub(super) fn remove(&mut self, client: ClientIx) {
        self.lease_ends.set(client, 0);
        self.kept.clients -= 1;
        self.kept.edges -= self.candidates(client).len();
    }

    /// Closes the hole of the newest client, to which nothing may refer.
    pub(crate) fn pop_hole(&mut self) {
        self.ids.pop();
        self.spots.pop();
        self.records.pop();
        self.edges.truncate(self.records[self.ids.next_index()].start.index());
        for_columns!(self, column => column.pop());
    }

    pub(super) fn open<T: Copy + Default + PartialEq>(
        &mut self,
        pick: fn(&mut Self) -> &mut Column<ClientIx, T>,
    ) -> Result<()> {
        let (len, room) = (self.ids.len(), self.room.clients);
        pick(self).open(len, room)
    }

    pub(crate) fn open_leases(&mut self) -> Result<()> {
        self.open(|clients| &mut clients.lease_ends)
    }

    pub(crate) fn open_durations(&mut self) -> Result<()> {
        self.open_leases()?;
        self.open(|clients| &mut clients.durations)
    }

    pub(crate) fn open_memos(&mut self) -> Result<()> {
        self.open(|clients| &mut clients.memos)
    }

    pub(super) fn set_room(&mut self, room: Size) -> Result<()> {
        self.room = Size { clients: self.room.clients.min(room.clients), edges: self.room.edges.min(room.edges) };
        self.ids.set_room(room.clients)?;
        self.spots.set_room(room.clients)?;
        self.records.set_room(room.clients + 1)?;
        self.edges.set_room(room.edges)?;
        for_columns!(self, column => column.set_room(room.clients)?);
        if !(self.id_room / 4..=self.id_room).contains(&room.clients) {
            let mut by_id = HashTable::new();
            by_id.try_reserve(room.clients, |_| 0)?;
            (self.id_room, self.by_id) = (by_id.capacity(), by_id);
            self.register_all();
        }
        self.room = room;
        Ok(())
    }

    pub(crate) fn plan_renumbering(&self, numbers: &mut Renumbering<ClientIx>) {
        numbers.plan(&self.spots, |&spot| spot != Spot::GONE);
    }

    pub(super) fn compact(&mut self, numbers: &Renumbering<ClientIx>) {
        let mut end = 0;
        for (old, new) in numbers.pairs_before_tail() {
            let (Record { next, previous, .. }, edges) = (self.records[old], self.edge_range(old));
            self.edges.copy_within(edges.clone(), end);
            self.records[new] =
                Record { start: EdgeIx::new(end), next: numbers.of(next), previous: numbers.of(previous) };
            end += edges.len();
        }
        let tail = numbers.tail();
        let gap = self.edges.drain(end..self.records[ClientIx::new(tail.start)].start.index()).len();
        self.records.drain(self.kept.clients - tail.len()..tail.start);
        for Record { start, next, previous } in self.records.iter_mut().skip(self.kept.clients - tail.len()) {
            (*start, *next, *previous) = (EdgeIx::new(start.index() - gap), numbers.of(*next), numbers.of(*previous));
        }
        numbers.retain(&mut self.ids);
        numbers.retain(&mut self.spots);
        self.by_id.iter_mut().for_each(|client| *client = numbers.of(*client));
        for_columns!(self, column => column.compact(numbers));
    }

    #[inline]
    fn edge_range(&self, client: ClientIx) -> std::ops::Range<usize> {
        let pair = &self.records.as_slice()[client.index()..client.index() + 2];
        pair[0].start.index()..pair[1].start.index()
    }

    pub(super) fn bytes(&self) -> usize {
        let mut bytes = self.ids.bytes() + self.spots.bytes() + self.records.bytes() + self.edges.bytes();
        for_columns!(self, column => bytes += column.bytes());
        bytes + self.by_id.allocation_size()
    }
}
