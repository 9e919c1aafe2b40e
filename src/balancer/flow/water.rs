//! Water-filling: the evenest loads that some servers could have if any copy could go to any of them.

use super::level::Level;

use super::network::{Network, Node};
use crate::Result;
use crate::balancer::ids::ServerId;
use crate::memory::Grow;

struct Vessel {
    server: ServerId,
    weight: u32,
    load: u32,
    lower: u32,
    upper: u32,
}

impl Vessel {
    /// Its load when filled to a height, which is a level in units of 2^-32.
    fn load_at(&self, height: u64) -> u32 {
        let weight = u64::from(self.weight);
        let load = (height >> 32) * weight + (((height & u64::from(u32::MAX)) * weight) >> 32);
        load.min(self.upper.into()).max(self.lower.into()) as u32
    }

    fn height(&self) -> u64 {
        (u64::from(self.load) << 32) / u64::from(self.weight)
    }
}

/// A copy that a server might take, in the order of taking: the lowest first, and of equals those that are there now.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Drop {
    level: Level,
    is_new: bool,
    server: ServerId,
}

#[derive(Default)]
pub(super) struct Water {
    vessels: Vec<Vessel>,
    drops: Vec<Drop>,
}

impl Water {
    /// Takes the servers among `nodes` whose loads can change, and counts them.
    pub(super) fn gather(&mut self, network: &Network, nodes: &[Node]) -> Result<usize> {
        self.vessels.clear();
        for server in nodes.iter().filter_map(|&node| network.server_at(node)) {
            let (arc, weight) = (network.outlet(server), network.weights[server]);
            if !arc.is_frozen() {
                self.vessels.try_push(Vessel { server, weight, load: arc.flow, lower: arc.lower, upper: arc.upper })?;
            }
        }
        Ok(self.vessels.len())
    }

    /// Shares out their total load anew, which leaves an excess or a deficit at each. Gives the highest level reached.
    pub(super) fn pour(&mut self, network: &mut Network) -> Result<Level> {
        let volume = |height| self.vessels.iter().map(|vessel| u64::from(vessel.load_at(height))).sum::<u64>();
        let total: u64 = self.vessels.iter().map(|vessel| u64::from(vessel.load)).sum();
        let heights = self.vessels.iter().map(Vessel::height);
        let (mut low, mut high) =
            heights.fold((u64::MAX, 0), |(low, high), height| (low.min(height), high.max(height + 1)));
        let (mut below, mut above) = (volume(low), volume(high));
        // One unit of height adds at most one copy to each server, so this ends.
        while above - below > self.vessels.len() as u64 {
            let middle = low + (high - low) / 2;
            match volume(middle) {
                between if between <= total => (low, below) = (middle, between),
                between => (high, above) = (middle, between),
            }
        }

        self.drops.clear();
        self.drops.make_room((above - below) as usize)?;
        for vessel @ &Vessel { server, weight, .. } in &self.vessels {
            let sure = vessel.load_at(low);
            set_load(network, server, sure);
            let drop = |load| Drop { level: Level { load, weight }, is_new: load > vessel.load, server };
            self.drops.extend((sure + 1..vessel.load_at(high) + 1).map(drop));
        }
        let left = (total - below) as usize;
        if left < self.drops.len() {
            self.drops.select_nth_unstable(left);
        }
        for drop in &self.drops[..left] {
            set_load(network, drop.server, network.outlet(drop.server).flow + 1);
        }
        let level = |vessel: &Vessel| {
            let load = network.outlet(vessel.server).flow;
            (load > vessel.lower).then_some(Level { load, weight: vessel.weight })
        };
        Ok(self.vessels.iter().filter_map(level).max().unwrap_or(Level::ZERO))
    }

    /// Gives each server the load that really reaches it.
    pub(super) fn settle(&self, network: &mut Network) {
        for &Vessel { server, .. } in &self.vessels {
            let load = i64::from(network.outlet(server).flow) + network.excess[Node::of(server)];
            set_load(network, server, load as u32);
        }
    }
}

/// The sink's excess is left alone, since the loads' total does not change.
fn set_load(network: &mut Network, server: ServerId, load: u32) {
    let before = std::mem::replace(&mut network.outlet_mut(server).flow, load);
    network.excess[Node::of(server)] += i64::from(before) - i64::from(load);
}
