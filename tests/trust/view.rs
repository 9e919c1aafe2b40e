//! All that a caller can read of a pool.

use std::fmt::Write;

use matchpool::{Choice, Counter, Pool};

/// Not the bytes held or the edges scanned, which a failed call may change.
const COUNTERS: [Counter; 10] = [
    Counter::Placed,
    Counter::Waiting,
    Counter::Accepted,
    Counter::Refused,
    Counter::Moves,
    Counter::Now,
    Counter::Servers,
    Counter::Evictions,
    Counter::LongestPath,
    Counter::MostChanges,
];

/// One line for the counters, and one for each server, list and client.
pub fn view(pool: &Pool) -> String {
    let mut text = format!("{:?}", pool.policy());
    COUNTERS.iter().for_each(|&counter| write!(text, " {counter:?}={}", pool.count(counter)).unwrap());
    writeln!(text, " weight={}\nin line {:?}", pool.weight_earned(), pool.waiting_clients().unwrap()).unwrap();
    for server in 0..pool.count(Counter::Servers) as u32 {
        let (capacity, units) = (pool.server_capacity(server).unwrap(), pool.units_left(server).unwrap());
        let clients = sorted(pool.clients_on(server).unwrap());
        writeln!(text, "server {server} capacity={capacity} units={units} clients={clients:?}").unwrap();
    }
    if pool.choice() != Choice::Default {
        writeln!(text, "choice {:?}", pool.choice()).unwrap();
    }
    for list in pool.lists() {
        let clients = sorted(pool.clients().filter(|&id| pool.client_list(id) == Some(list)));
        writeln!(text, "list {list} servers={:?} clients={clients:?}", pool.list_servers(list).unwrap()).unwrap();
    }
    for id in sorted(pool.clients()) {
        let (outcome, candidates) = (pool.query(id), pool.client_candidates(id).unwrap());
        let (priority, pinned) = (pool.client_priority(id).unwrap(), pool.client_pinned(id).unwrap());
        let end = pool.client_lease_end(id).unwrap();
        writeln!(text, "client {id} {outcome:?} of {candidates:?} priority={priority} pinned={pinned} end={end}")
            .unwrap();
    }
    text
}

pub fn sorted(clients: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut clients: Vec<_> = clients.collect();
    clients.sort_unstable();
    clients
}
