//! Seeded calls that take a pool of any policy through every feature that it has.

use matchpool::{ALL_SERVERS, Choice, Counter, GroupOutcome, InsertOptions, Outcome, Policy, Pool, Result};

use crate::support::Dice;

pub const POLICIES: [Policy; 10] = [
    Policy::ShortestPath,
    Policy::BinaryBfs,
    Policy::Tiered,
    Policy::Forest,
    Policy::FirstFit,
    Policy::Greedy,
    Policy::Balance,
    Policy::Ranking,
    Policy::Ocr,
    Policy::RelativeBalance,
];

/// Scripts from this seed on also use lists, choices, groups with options, shrink and servers of many units.
pub const CLUSTER: u64 = 32;

pub type Arrivals = Vec<(u64, Vec<u32>)>;

/// A call that takes `&mut Pool`.
#[derive(Clone, Debug)]
pub enum Call {
    Insert(u64, Vec<u32>),
    InsertWith(u64, Vec<u32>, InsertOptions),
    Batch(Arrivals),
    Group(Arrivals),
    Replace(u64, Vec<u32>),
    Release(u64),
    Tick(u64),
    Renew(u64, u64),
    Pin(u64),
    Unpin(u64),
    Reserve(usize, usize),
    AddServer(u32),
    SetCapacity(u32, u32),
    SetBudget(u32, u32),
    SetWeight(u32, f64),
    SetMoveLimit(u32),
    SetDuration(u64),
    SetRefill(u64, u32, f64),
    SetWaiting(bool),
    SetFallback(bool),
    SetList(u64, Vec<u32>),
    ListAdd(u64, u32),
    ListRemove(u64, u32),
    DropList(u64),
    SetChoice(Choice),
    GroupWith(Arrivals, InsertOptions),
    Shrink,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Done,
    Client(Outcome),
    Group(GroupOutcome),
    Released(bool),
    Server(u32),
}

impl Call {
    /// Allocates only what the pool does. A batch appends to `outcomes`.
    pub fn make_with(&self, pool: &mut Pool, outcomes: &mut Vec<Outcome>) -> Result<Answer> {
        let done = |()| Answer::Done;
        match *self {
            Self::Insert(id, ref candidates) => pool.insert(id, candidates).map(Answer::Client),
            Self::InsertWith(id, ref candidates, options) => {
                pool.insert_with(id, candidates, options).map(Answer::Client)
            }
            Self::Batch(ref clients) => pool.insert_batch(clients, outcomes).map(done),
            Self::Group(ref members) => pool.insert_group(members).map(Answer::Group),
            Self::Replace(id, ref candidates) => pool.replace_candidates(id, candidates).map(Answer::Client),
            Self::Release(id) => Ok(Answer::Released(pool.release(id))),
            Self::Tick(ticks) => pool.tick(ticks).map(done),
            Self::Renew(id, ticks) => pool.renew(id, ticks).map(Answer::Client),
            Self::Pin(id) => pool.pin(id).map(Answer::Client),
            Self::Unpin(id) => pool.unpin(id).map(Answer::Client),
            Self::Reserve(clients, edges) => pool.reserve(clients, edges).map(done),
            Self::AddServer(capacity) => pool.add_server(capacity).map(Answer::Server),
            Self::SetCapacity(server, capacity) => pool.set_capacity(server, capacity).map(done),
            Self::SetBudget(server, units) => pool.set_budget(server, units).map(done),
            Self::SetWeight(server, weight) => pool.set_weight(server, weight).map(done),
            Self::SetMoveLimit(moves) => pool.set_move_limit(moves).map(done),
            Self::SetDuration(ticks) => pool.set_duration(ticks).map(done),
            Self::SetRefill(period, amount, chance) => pool.set_refill(period, amount, chance).map(done),
            Self::SetWaiting(wait) => pool.set_waiting(wait).map(done),
            Self::SetFallback(fall_back) => pool.set_fallback(fall_back).map(done),
            Self::SetList(list, ref servers) => pool.set_list(list, servers).map(done),
            Self::ListAdd(list, server) => pool.list_add(list, server).map(done),
            Self::ListRemove(list, server) => pool.list_remove(list, server).map(done),
            Self::DropList(list) => pool.drop_list(list).map(Answer::Released),
            Self::SetChoice(choice) => pool.set_choice(choice).map(done),
            Self::GroupWith(ref members, options) => pool.insert_group_with(members, options).map(Answer::Group),
            Self::Shrink => pool.shrink().map(done),
        }
    }

    pub fn make(&self, pool: &mut Pool) -> Result<Answer> {
        self.make_with(pool, &mut Vec::new())
    }

    /// Makes the call, and gives all that the caller learns from it.
    pub fn decision(&self, pool: &mut Pool) -> String {
        let mut outcomes = Vec::new();
        let answer = self.make_with(pool, &mut outcomes).map_err(|error| error.kind());
        format!("{answer:?} {outcomes:?} {:?}", pool.moves())
    }
}

/// A pool's whole life.
pub struct Script {
    pub policy: Policy,
    pub seed: u64,
    servers: u32,
    pub calls: Vec<Call>,
}

impl Script {
    /// The low bits of the seed choose the settings, so that seeds 0 to 7 cover their combinations, and 8 to 15 do so
    /// again on more servers.
    pub fn new(policy: Policy, seed: u64, length: usize) -> Self {
        let mut dice = Dice::new(seed << 8 | policy as u64);
        let servers = (2 + dice.below(if policy == Policy::Forest { 40 } else { 14 })) << (seed / 8 % 2 * 3);
        let mut script = Self { policy, seed, servers, calls: settings(policy, seed, &mut dice) };
        let mut pool = script.pool_after(script.calls.len());
        let mut caller = Caller { dice, options: seed & 4 == 0, cluster: seed >= CLUSTER };
        while script.calls.len() < length {
            let call = caller.draw(&pool);
            let _ = call.make(&mut pool);
            script.calls.push(call);
        }
        script
    }

    /// Every policy with each of the first `seeds` seeds, and half as many for clusters.
    pub fn all(seeds: u64, length: usize) -> impl Iterator<Item = Self> {
        let seeds = (0..seeds).chain(CLUSTER..CLUSTER + seeds.div_ceil(2));
        seeds.flat_map(move |seed| POLICIES.map(|policy| Self::new(policy, seed, length)))
    }

    /// A new pool that has taken the first `calls` calls. Some are meant to be refused.
    pub fn pool_after(&self, calls: usize) -> Pool {
        let mut pool = Pool::new(self.policy, self.servers, self.seed).unwrap();
        self.calls[..calls].iter().for_each(|call| drop(call.make(&mut pool)));
        pool
    }

    pub fn last_pool(&self) -> Pool {
        self.pool_after(self.calls.len())
    }

    /// Names a step in a failed assertion.
    pub fn at(&self, step: usize) -> String {
        format!("{:?}, seed {}, step {step}: {:?}", self.policy, self.seed, self.calls[step])
    }
}

fn settings(policy: Policy, seed: u64, dice: &mut Dice) -> Vec<Call> {
    let mut calls = vec![Call::SetCapacity(ALL_SERVERS, 1 + dice.below(3))];
    if seed & 1 == 0 {
        calls.push(match policy {
            _ if policy.is_moving() => Call::SetWaiting(true),
            Policy::Ocr => Call::SetFallback(false),
            _ => Call::SetRefill(1 + u64::from(dice.below(3)), 1 + dice.below(2), [1.0, 0.6][dice.below(2) as usize]),
        });
    }
    if seed & 2 == 0 {
        calls.push(Call::SetDuration(4 + u64::from(dice.below(20))));
    }
    calls
}

/// Draws calls that suit a pool as it stands, and now and then one that does not.
pub struct Caller {
    pub dice: Dice,
    /// Whether clients get priorities, pins and leases of their own.
    pub options: bool,
    pub cluster: bool,
}

impl Caller {
    pub fn draw(&mut self, pool: &Pool) -> Call {
        if self.cluster && self.dice.chance(0.45) {
            return self.cluster_call(pool);
        }
        let (server, moving) = (self.server(pool), pool.policy().is_moving() || self.dice.chance(0.02));
        let servers = if self.dice.chance(0.15) { ALL_SERVERS } else { server };
        match self.dice.below(100) {
            0..20 if self.options => self.insert_with(pool),
            20..24 => Call::Batch(self.arrivals(pool, 12)),
            24..29 if moving => Call::Group(self.arrivals(pool, 4)),
            29..37 if moving => Call::Replace(self.kept(pool), self.candidates(pool)),
            37..40 if moving && self.options => Call::Pin(self.kept(pool)),
            40..44 if moving => Call::Unpin(self.kept(pool)),
            24..27 => Call::SetBudget(servers, self.dice.below(3)),
            27..29 => Call::SetWeight(servers, f64::from(self.dice.below(12)) / 4.0),
            44..58 => Call::Release(self.kept(pool)),
            58..66 => Call::Tick([0, 1, 1, 1, 2, 2, 3, 12][self.dice.below(8) as usize]),
            66..69 if self.options => Call::Renew(self.kept(pool), self.dice.below(12).into()),
            69..76 => Call::SetCapacity(servers, self.dice.below(5)),
            76..78 => Call::AddServer(self.dice.below(4)),
            78 => Call::Reserve(self.dice.below(90) as usize, self.dice.below(300) as usize),
            79 => Call::SetMoveLimit([0, 1, 2, u32::MAX][self.dice.below(4) as usize]),
            _ => Call::Insert(self.newcomer(pool), self.candidates(pool)),
        }
    }

    fn cluster_call(&mut self, pool: &Pool) -> Call {
        let (list, server) = (u64::from(self.dice.below(4)) << 40, self.server(pool));
        let priority = if self.options && pool.policy().is_moving() { self.dice.below(4) as i32 } else { 0 };
        let options = InsertOptions::new().priority(priority);
        match self.dice.below(40) {
            0..5 => Call::SetList(list, self.candidates(pool)),
            5..8 => Call::ListAdd(list, server),
            8..11 => Call::ListRemove(list, pool.list_servers(list).and_then(<[_]>::first).map_or(server, |&it| it)),
            11 => Call::DropList(list),
            12 => Call::SetChoice([Choice::Default, Choice::Spread, Choice::Pack][self.dice.below(3) as usize]),
            13 => Call::Shrink,
            14 => Call::GroupWith(self.arrivals(pool, 4), options.pinned(self.dice.chance(0.2))),
            15 | 16 => {
                let members = (0..self.dice.below(5)).map(|_| (self.newcomer(pool), Vec::new()));
                Call::GroupWith(members.collect(), options.list(list))
            }
            // Equal candidates on a large server are what the pool makes a list of by itself.
            17 => Call::SetCapacity(0, [1, 34][self.dice.below(2) as usize]),
            18..25 => Call::InsertWith(self.newcomer(pool), vec![server % 2, 0, server % 3], options),
            _ => Call::InsertWith(self.newcomer(pool), Vec::new(), options.list(list)),
        }
    }

    fn insert_with(&mut self, pool: &Pool) -> Call {
        let (candidates, mut options) = (self.candidates(pool), InsertOptions::new());
        if pool.policy().is_moving() {
            options = options.priority(self.dice.below(5) as i32 - 1).pinned(self.dice.chance(0.15));
        }
        if pool.policy() != Policy::Ocr && self.dice.chance(0.3) {
            options = options.duration(self.dice.below(15).into());
        }
        if let Some(&server) = candidates.last().filter(|_| self.dice.chance(0.1)) {
            options = options.adopt(server);
        }
        Call::InsertWith(self.newcomer(pool), candidates, options)
    }

    fn server(&mut self, pool: &Pool) -> u32 {
        self.dice.below(pool.count(Counter::Servers) as u32)
    }

    fn candidates(&mut self, pool: &Pool) -> Vec<u32> {
        let most = if pool.policy() == Policy::Forest { 2 } else { 4 };
        let count = if self.dice.chance(0.03) { self.dice.below(30) } else { 1 + self.dice.below(most) };
        (0..count).map(|_| self.server(pool)).collect()
    }

    fn arrivals(&mut self, pool: &Pool, most: u32) -> Arrivals {
        (0..self.dice.below(most + 1)).map(|_| (self.newcomer(pool), self.candidates(pool))).collect()
    }

    fn newcomer(&mut self, pool: &Pool) -> u64 {
        if self.dice.chance(0.02) { self.kept(pool) } else { self.dice.below(100_000).into() }
    }

    fn kept(&mut self, pool: &Pool) -> u64 {
        let mut clients: Vec<_> = pool.clients().collect();
        clients.sort_unstable();
        clients.get(self.dice.below(clients.len() as u32 + 1) as usize).copied().unwrap_or(u64::MAX)
    }
}
