//! Weighted rendezvous hashing. Each server draws an exponential time for a client, at the rate of its weight. The
//! client's copies go to the earliest servers that lie in distinct zones.

use crate::support::Dice;

pub struct Rendezvous {
    /// For each client, the earliest servers of the three earliest zones, with their times and zones.
    leaders: Vec<Vec<(f64, u32, usize)>>,
    pub loads: Vec<u32>,
    dice: Dice,
}

impl Rendezvous {
    pub fn new(clients: usize) -> Self {
        Self { leaders: vec![Vec::new(); clients], loads: Vec::new(), dice: Dice::new(0) }
    }

    /// Adds a server. Its load is then the copies that moved, since none moves elsewhere.
    pub fn join(&mut self, weight: u32, zone: u32) -> u32 {
        let server = self.loads.len();
        self.loads.push(0);
        for leaders in &mut self.leaders {
            let time = -(-self.dice.unit()).ln_1p() / f64::from(weight);
            let rival = leaders.iter().position(|leader| leader.1 == zone).or((leaders.len() == 3).then_some(2));
            match rival {
                Some(at) if leaders[at].0 <= time => continue,
                Some(at) => self.loads[leaders.remove(at).2] -= 1,
                None => {}
            }
            leaders.insert(leaders.partition_point(|leader| leader.0 < time), (time, zone, server));
            self.loads[server] += 1;
        }
        self.loads[server]
    }
}
