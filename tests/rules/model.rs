//! A naive irrevocable pool. It counts loads afresh, ticks one at a time and refills every server at once.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use matchpool::{ALL_SERVERS, Counter, Outcome, Policy, Pool, Reason};

use crate::naive_ocr::{NaiveOcr, Unit};
use crate::series::{FIRST_FIT, Rule};

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub rule: Rule,
    pub servers: u32,
    pub duration: u64,
    /// Period, amount and chance.
    pub refill: Option<(u64, u32, f64)>,
    pub seed: u64,
}

#[derive(Clone, Debug)]
pub enum Call {
    Insert { client: u64, candidates: Vec<u32>, adopted: Option<u32>, ticks: u64 },
    Release(u64),
    Renew(u64, u64),
    Tick(u64),
    SetCapacity(u32, u32),
    SetBudget(u32, u32),
    SetWeight(u32, f64),
    AddServer(u32),
}

/// An entry of the move list: the client, from where, to where and why.
pub type Change = (u64, Option<u32>, Option<u32>, Reason);

/// What a call gave.
#[derive(Debug, Default, PartialEq)]
pub struct Answer {
    pub outcome: Option<Outcome>,
    pub is_error: bool,
    pub changes: Vec<Change>,
}

struct Client {
    id: u64,
    unit: Unit,
    end: Option<u64>,
}

pub struct Model {
    setup: Setup,
    now: u64,
    /// Oldest first.
    clients: Vec<Client>,
    capacities: Vec<u32>,
    /// `None` while a budget follows its capacity.
    budgets: Vec<Option<u32>>,
    weights: Vec<f64>,
    accepted: u64,
    refused: u64,
    earned: f64,
    ocr: NaiveOcr,
    /// Pairs of servers of which RANKING has put the first ahead, in this period and under these weights.
    ahead: BTreeSet<(u32, u32)>,
    /// A pool with the same seed that is emptied before each tick, and so shows the coins one at a time.
    coins: Pool,
}

impl Model {
    pub const MOST_SERVERS: u32 = 12;

    pub fn new(setup: Setup) -> Self {
        let mut coins = FIRST_FIT.pool(Self::MOST_SERVERS, 0, setup.seed);
        setup.refill.inspect(|&(period, _, chance)| coins.set_refill(period, 1, chance).unwrap());
        let servers = setup.servers as usize;
        Self {
            setup,
            now: 0,
            clients: Vec::new(),
            capacities: vec![1; servers],
            budgets: vec![None; servers],
            weights: vec![1.0; servers],
            accepted: 0,
            refused: 0,
            earned: 0.0,
            ocr: NaiveOcr::new(setup.duration, setup.seed),
            ahead: BTreeSet::new(),
            coins,
        }
    }

    pub fn servers(&self) -> u32 {
        self.capacities.len() as u32
    }

    /// The right answer. Where the rule leaves a choice, it is `chosen` if the rule allows that.
    pub fn answer(&mut self, call: &Call, chosen: Option<u32>) -> Answer {
        let (mut answer, policy) = (Answer::default(), self.setup.rule.policy);
        match *call {
            Call::Insert { ticks: 1.., .. } | Call::Renew(..) if policy == Policy::Ocr => answer.is_error = true,
            Call::Insert { client, .. } if self.position(client).is_some() => answer.outcome = Some(Outcome::Exists),
            Call::Insert { client, ref candidates, adopted, ticks } => {
                let unit = match adopted {
                    Some(server) => self.free_unit(server),
                    None => self.choose(candidates, chosen),
                };
                answer.outcome = Some(unit.map_or(Outcome::NoRoom, |unit| Outcome::Placed(unit.0)));
                answer.changes.extend(unit.map(|unit| self.place(client, unit, ticks)));
                self.refused += u64::from(unit.is_none());
            }
            Call::Release(client) => {
                let gone = self.position(client).map(|at| self.clients.remove(at));
                answer.outcome = gone.is_none().then_some(Outcome::NotFound);
                answer.changes.extend(gone.map(|gone| (client, Some(gone.unit.0), None, Reason::Released)));
            }
            Call::Renew(client, ticks) => {
                let end = self.lease_end(ticks);
                let renewed = self.position(client).inspect(|&at| self.clients[at].end = end);
                answer.outcome = Some(renewed.map_or(Outcome::NotFound, |at| Outcome::Placed(self.clients[at].unit.0)));
            }
            Call::Tick(ticks) => (0..ticks).for_each(|_| self.tick(&mut answer.changes)),
            Call::SetCapacity(server, capacity) => {
                for server in self.span(server) {
                    self.capacities[server] = capacity;
                    self.budgets[server] = self.budgets[server].map(|units| units.min(capacity));
                }
            }
            Call::SetBudget(server, units) => {
                answer.is_error =
                    self.setup.refill.is_none() || self.span(server).any(|at| self.capacities[at] < units);
                self.span(server).filter(|_| !answer.is_error).for_each(|server| self.budgets[server] = Some(units));
            }
            Call::SetWeight(..) if !matches!(policy, Policy::Ocr | Policy::Ranking) => answer.is_error = true,
            Call::SetWeight(server, weight) => {
                self.span(server).for_each(|server| self.weights[server] = weight);
                self.ahead.clear();
            }
            Call::AddServer(capacity) => {
                self.capacities.push(capacity);
                self.budgets.push(None);
                self.weights.push(1.0);
            }
        }
        answer
    }

    /// Reads all that can be read.
    pub fn assert_same_as(&self, pool: &Pool) {
        for server in 0..self.servers() {
            assert_eq!(pool.units_left(server), Ok(self.units(server)), "the units of server {server}");
            assert_eq!(pool.server_capacity(server), Ok(self.capacities[server as usize]));
            let residents: BTreeSet<u64> = self.residents(server).map(|client| client.id).collect();
            assert_eq!(pool.server_load(server), Ok(residents.len() as u32));
            assert_eq!(pool.clients_on(server).unwrap().collect::<BTreeSet<_>>(), residents);
        }
        for client in &self.clients {
            assert_eq!(pool.query(client.id), Outcome::Placed(client.unit.0));
            assert_eq!(pool.client_lease_end(client.id), Some(client.end.unwrap_or(0)));
        }
        let counters = [Counter::Placed, Counter::Accepted, Counter::Refused, Counter::Now, Counter::Moves];
        let expected = [self.clients.len() as u64, self.accepted, self.refused, self.now, 0];
        assert_eq!(counters.map(|counter| pool.count(counter)), expected);
        assert_eq!(pool.weight_earned(), self.earned);
    }

    fn span(&self, server: u32) -> std::ops::Range<usize> {
        if server == ALL_SERVERS { 0..self.capacities.len() } else { server as usize..server as usize + 1 }
    }

    fn position(&self, id: u64) -> Option<usize> {
        self.clients.iter().position(|client| client.id == id)
    }

    fn residents(&self, server: u32) -> impl Iterator<Item = &Client> {
        self.clients.iter().filter(move |client| client.unit.0 == server)
    }

    fn units(&self, server: u32) -> u32 {
        let capacity = self.capacities[server as usize];
        match self.setup.refill {
            Some(_) => self.budgets[server as usize].unwrap_or(capacity),
            None => capacity.saturating_sub(self.residents(server).count() as u32),
        }
    }

    fn is_held(&self, unit: Unit) -> bool {
        self.clients.iter().any(|client| client.unit == unit)
    }

    fn free_unit(&self, server: u32) -> Option<Unit> {
        (0..).map(|index| (server, index)).find(|&unit| !self.is_held(unit)).filter(|_| self.units(server) > 0)
    }

    fn choose(&mut self, listed: &[u32], chosen: Option<u32>) -> Option<Unit> {
        let open: Vec<u32> = listed.iter().copied().filter(|&server| self.units(server) > 0).collect();
        let allowed = chosen.filter(|server| open.contains(server)).or(open.first().copied());
        let share = |server: u32| self.units(server) * 720 / self.capacities[server as usize]; // Capacities divide 720.
        let server = match self.setup.rule.policy {
            Policy::FirstFit => open.first().copied(),
            Policy::Greedy => allowed,
            Policy::Balance => open.iter().copied().min_by_key(|&server| (Reverse(self.units(server)), server)),
            Policy::RelativeBalance => open.iter().copied().min_by_key(|&server| (Reverse(share(server)), server)),
            Policy::Ranking => allowed.inspect(|&winner| self.note_ranks(winner, &open)),
            _ => {
                let servers = BTreeSet::from_iter(listed).into_iter();
                let units = servers.flat_map(|&at| (0..self.capacities[at as usize]).map(move |index| (at, index)));
                let pick = self.ocr.pick(&units.collect::<Vec<_>>(), &self.weights, self.now)?;
                if !self.is_held(pick) && open.contains(&pick.0) {
                    return Some(pick);
                }
                open.iter().copied().min().filter(|_| self.setup.rule.falls_back)
            }
        };
        server.and_then(|server| self.free_unit(server))
    }

    /// All choices must fit one order, in which a server of no weight comes after those with some.
    fn note_ranks(&mut self, winner: u32, open: &[u32]) {
        for &loser in open.iter().filter(|&&loser| loser != winner) {
            assert!(!self.ahead.contains(&(loser, winner)), "{loser} was ahead of {winner}");
            assert!(self.weights[winner as usize] > 0.0 || self.weights[loser as usize] == 0.0);
            let before: Vec<u32> = self.ahead.iter().filter(|pair| pair.1 == winner).map(|pair| pair.0).collect();
            let after: Vec<u32> = self.ahead.iter().filter(|pair| pair.0 == loser).map(|pair| pair.1).collect();
            for first in before.into_iter().chain([winner]) {
                self.ahead.extend(after.iter().chain([&loser]).map(|&second| (first, second)));
            }
        }
    }

    fn lease_end(&self, own: u64) -> Option<u64> {
        let ticks = [own, self.setup.duration, self.setup.refill.is_some().into()].into_iter().find(|&ticks| ticks > 0);
        self.now.checked_add(ticks?)
    }

    fn place(&mut self, id: u64, unit: Unit, ticks: u64) -> Change {
        self.budgets[unit.0 as usize] = Some(self.units(unit.0) - 1);
        self.clients.push(Client { id, unit, end: self.lease_end(ticks) });
        self.accepted += 1;
        self.earned += self.weights[unit.0 as usize];
        (id, None, Some(unit.0), Reason::Placed)
    }

    fn tick(&mut self, changes: &mut Vec<Change>) {
        self.now += 1;
        let ended = self.clients.iter().filter(|client| client.end == Some(self.now));
        changes.extend(ended.map(|client| (client.id, Some(client.unit.0), None, Reason::Expired)));
        self.clients.retain(|client| client.end != Some(self.now));
        if self.now.checked_rem(self.setup.duration).unwrap_or(self.now) == 0 {
            self.ahead.clear();
        }
        let Some((period, amount, chance)) = self.setup.refill else { return };
        self.coins.set_budget(ALL_SERVERS, 0).unwrap();
        self.coins.tick(1).unwrap();
        for (server, (budget, &capacity)) in (0..).zip(self.budgets.iter_mut().zip(&self.capacities)) {
            let is_heads = chance == 1.0 || chance > 0.0 && self.coins.units_left(server) == Ok(1);
            if is_heads && self.now % period == 0 {
                *budget = budget.map(|units| capacity.min(units + amount));
            }
        }
    }
}
