//! A pool as its caller sees it, rebuilt from the calls and their move lists alone.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use matchpool::{Choice, Counter, Move, Outcome, Pool, Reason};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Client {
    pub candidates: Rc<[u32]>,
    /// The list whose servers those are.
    pub list: Option<u64>,
    pub priority: i32,
    pub pinned: bool,
    pub duration: u64,
    pub server: Option<u32>,
    pub lease_end: u64,
    /// When it began to wait.
    pub turn: u64,
}

impl Client {
    pub fn new(listed: &[u32]) -> Self {
        let mut seen = BTreeSet::new();
        Self { candidates: listed.iter().copied().filter(|&server| seen.insert(server)).collect(), ..Self::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub clients: BTreeMap<u64, Client>,
    pub lists: BTreeMap<u64, Rc<[u32]>>,
    pub choice: Choice,
    pub capacities: Vec<u32>,
    /// By server: the clients moved or evicted off it.
    pub changes: Vec<u64>,
    pub waiting: bool,
    pub duration: u64,
    pub now: u64,
    pub turns: u64,
    pub moves: u64,
    pub evictions: u64,
}

impl Model {
    pub fn residents(&self) -> Vec<Vec<u64>> {
        let mut residents = vec![Vec::new(); self.capacities.len()];
        self.placed().for_each(|(id, client)| residents[client.server.unwrap() as usize].push(id));
        residents
    }

    pub fn placed(&self) -> impl Iterator<Item = (u64, &Client)> {
        self.clients.iter().filter(|(_, client)| client.server.is_some()).map(|(&id, client)| (id, client))
    }

    pub fn queue(&self) -> Vec<u64> {
        let mut queue: Vec<_> = self.clients.iter().filter(|(_, client)| client.server.is_none()).collect();
        queue.sort_by_key(|(_, client)| (Reverse(client.priority), client.turn));
        queue.into_iter().map(|(&id, _)| id).collect()
    }

    pub fn outcome(&self, id: u64) -> Outcome {
        self.clients
            .get(&id)
            .map_or(Outcome::NotFound, |client| client.server.map_or(Outcome::Waiting, Outcome::Placed))
    }

    pub fn client(&mut self, id: u64) -> &mut Client {
        self.clients.get_mut(&id).unwrap()
    }

    pub fn enqueue(&mut self, id: u64) {
        self.turns += 1;
        self.client(id).turn = self.turns;
    }

    pub fn start_lease(&mut self, id: u64, ticks: u64) {
        let ticks = if ticks == 0 { self.duration } else { ticks };
        self.client(id).lease_end = if ticks == 0 { 0 } else { self.now + ticks };
    }

    /// Applies a move list, and checks that each entry can be carried out when its turn comes.
    pub fn replay(&mut self, moves: &[Move]) {
        let mut loads: Vec<usize> = self.residents().iter().map(Vec::len).collect();
        let (mut lifted, mut touched, mut unpinned) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for entry in moves {
            let (id, from, to, reason) = (entry.client(), entry.from_server(), entry.to_server(), entry.reason());
            let was = self.clients[&id].clone();
            assert_eq!(was.server, from, "{entry:?} starts elsewhere");
            assert_eq!(
                (from.is_some(), to.is_some()),
                (reason != Reason::Placed, matches!(reason, Reason::Placed | Reason::Moved))
            );
            let may_return = reason == Reason::Placed && (lifted.contains(&id) || unpinned.contains(&id));
            assert!(touched.insert(id) || may_return, "{entry:?} is the client's second entry");
            if let Some(from) = from.map(|from| from as usize) {
                loads[from] -= 1;
                self.changes[from] += u64::from(!matches!(reason, Reason::Released | Reason::Expired));
            }
            if let Some(to) = to {
                assert!(was.candidates.contains(&to), "{entry:?} ends on a server that is not listed");
                loads[to as usize] += 1;
                assert!(loads[to as usize] <= self.capacities[to as usize] as usize, "{entry:?} finds no room");
            }
            self.client(id).server = to;
            self.moves += u64::from(matches!(reason, Reason::Moved | Reason::Lifted));
            self.evictions += u64::from(matches!(reason, Reason::Evicted | Reason::Requeued));
            match reason {
                Reason::Placed if lifted.remove(&id) => {}
                Reason::Placed => self.start_lease(id, was.duration),
                Reason::Moved => assert!(!was.pinned && from != to, "{entry:?} moves a pinned client, or nowhere"),
                Reason::Lifted => {
                    assert!(!was.candidates.contains(&from.unwrap()), "{entry:?} could have stayed");
                    lifted.insert(id);
                }
                Reason::Requeued => {
                    assert!(self.waiting);
                    unpinned.extend(was.pinned.then_some(id));
                    *self.client(id) = Client { server: None, pinned: false, lease_end: 0, ..was };
                    self.enqueue(id);
                }
                _ => {
                    assert!(reason != Reason::Evicted || !self.waiting);
                    self.clients.remove(&id);
                }
            }
        }
        assert!(lifted.is_empty(), "a lifted client was not placed again");
        assert!(loads.iter().zip(&self.capacities).all(|(&load, &capacity)| load <= capacity as usize));
    }

    /// Compares everything that can be read.
    pub fn assert_describes(&self, pool: &Pool) {
        let sorted = |mut ids: Vec<u64>| {
            ids.sort_unstable();
            ids
        };
        assert_eq!(sorted(pool.clients().collect()), Vec::from_iter(self.clients.keys().copied()));
        for (&id, client) in &self.clients {
            assert_eq!(pool.query(id), self.outcome(id), "client {id}");
            assert_eq!(pool.client_candidates(id), Some(&client.candidates[..]), "client {id}");
            assert_eq!(pool.client_list(id), client.list, "client {id}");
            assert!(client.server.is_none_or(|server| client.candidates.contains(&server)), "client {id}");
            assert_eq!(pool.client_priority(id), Some(client.priority), "client {id}");
            assert_eq!(pool.client_pinned(id), Some(client.pinned), "client {id}");
            assert_eq!(pool.client_lease_end(id), Some(client.lease_end), "client {id}");
        }
        for ((server, residents), &capacity) in (0..).zip(self.residents()).zip(&self.capacities) {
            let load = residents.len() as u32;
            assert_eq!(sorted(pool.clients_on(server).unwrap().collect()), residents);
            let found = [pool.server_load(server), pool.server_capacity(server), pool.units_left(server)];
            assert_eq!(found, [load, capacity, capacity - load].map(Ok));
        }
        let lists = pool.lists().map(|list| (list, pool.list_servers(list).unwrap().into()));
        assert_eq!((&BTreeMap::from_iter(lists), pool.choice()), (&self.lists, self.choice));
        assert_eq!(pool.waiting_clients().unwrap(), self.queue());
        let counters = [
            (Counter::Placed, self.placed().count() as u64),
            (Counter::Waiting, self.queue().len() as u64),
            (Counter::Servers, self.capacities.len() as u64),
            (Counter::Now, self.now),
            (Counter::Moves, self.moves),
            (Counter::Evictions, self.evictions),
            (Counter::MostChanges, self.changes.iter().copied().max().unwrap_or(0)),
        ];
        counters.into_iter().for_each(|(counter, value)| assert_eq!(pool.count(counter), value, "{counter:?}"));
    }
}

impl std::fmt::Display for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "time {}, capacities {:?}", self.now, self.capacities)?;
        self.clients.iter().try_for_each(|(id, Client { candidates, priority, pinned, server, list, .. })| {
            write!(
                f,
                "\n  {id} lists {candidates:?} ({list:?}), priority {priority}, on {server:?}{}",
                if *pinned { ", pinned" } else { "" }
            )
        })
    }
}
