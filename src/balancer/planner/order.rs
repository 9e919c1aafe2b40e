//! Puts a plan's steps in an order that can be stopped anywhere.
//!
//! A step fits while its target holds no more than it will in the end. Some step always fits: if every target held
//! more, more steps would leave the targets than enter them, and yet every step enters one.

use std::collections::VecDeque;

use crate::balancer::ids::ServerId;
use crate::balancer::pace::{Pace, Planned};
use crate::collections::{Idx, IndexVec, index_type};
use crate::memory::{filled, with_capacity};
use crate::{Move, Result};

index_type!(StepId);

#[derive(Clone, Copy)]
enum Urgency {
    Mends,
    /// It leaves a server that has too little room for the mends that are bound there.
    ClearsTheWay,
    Balances,
}

/// Which steps go first, and the room that their target must have. With 0, the step takes it one above its final load,
/// which only a mend does while anything else can be done.
const TURNS: [(Urgency, i32); 6] = [
    (Urgency::Mends, 1),
    (Urgency::Mends, 0),
    (Urgency::ClearsTheWay, 1),
    (Urgency::Balances, 1),
    (Urgency::ClearsTheWay, 0),
    (Urgency::Balances, 0),
];

#[derive(Clone, Copy, Default)]
struct Target {
    /// Its final load less its load now.
    room: i32,
    /// For each urgency, the first step that is bound here.
    waiting: [StepId; 3],
    /// A bit for each turn in whose queue it stands.
    queued: u8,
}

impl Target {
    fn is_ready(&self, turn: usize) -> bool {
        let (urgency, room) = TURNS[turn];
        self.room >= room && self.waiting[urgency as usize] != StepId::NONE
    }
}

struct Schedule {
    /// The servers, and then one for the evictions, which always has room.
    targets: IndexVec<ServerId, Target>,
    /// The next step of the same target and urgency.
    behind: IndexVec<StepId, StepId>,
    /// Targets take turns, so that any stretch of steps is spread over many.
    queues: [VecDeque<ServerId>; TURNS.len()],
}

pub(super) fn order(steps: Vec<Move>, mends: &[bool], servers: usize, pace: &mut Pace) -> Planned<Vec<Move>> {
    if steps.iter().all(|step| step.from_server().is_none()) {
        return Ok(steps);
    }
    let mut schedule = Schedule::new(&steps, mends, servers)?;
    let mut ordered = with_capacity(steps.len())?;
    while let Some(step) = schedule.next(&steps) {
        ordered.push(step);
        pace.spend(16)?;
    }
    assert_eq!(ordered.len(), steps.len(), "some step always fits");
    Ok(ordered)
}

impl Schedule {
    fn new(steps: &[Move], mends: &[bool], servers: usize) -> Result<Self> {
        let nowhere = ServerId::new(servers);
        let ends =
            |step: &Move| [step.from_server(), step.to_server()].map(|end| end.map_or(nowhere, ServerId::from_number));
        let mut targets = IndexVec::<ServerId, Target>::from(filled(servers + 1, Target::default())?);
        // What each would hold beyond its final load if only the mends were done.
        let mut overflow = IndexVec::<ServerId, i32>::from(filled(servers + 1, 0)?);
        for (step, &mends) in steps.iter().zip(mends) {
            let [from, to] = ends(step);
            targets[from].room -= 1;
            targets[to].room += 1;
            overflow[from] += i32::from(!mends);
            overflow[to] -= i32::from(!mends);
        }
        targets[nowhere].room = i32::MAX;

        let mut behind = IndexVec::<StepId, _>::from(filled(steps.len(), StepId::NONE)?);
        for mends_now in [true, false] {
            for id in behind.indices().rev().filter(|id| mends[id.index()] == mends_now) {
                let [from, to] = ends(&steps[id.index()]);
                let is_in_the_way =
                    overflow[from] > 0 && targets[from].waiting[Urgency::Mends as usize] != StepId::NONE;
                let urgency = match (mends_now, is_in_the_way) {
                    (true, _) => Urgency::Mends,
                    (_, true) => Urgency::ClearsTheWay,
                    _ => Urgency::Balances,
                };
                behind[id] = std::mem::replace(&mut targets[to].waiting[urgency as usize], id);
            }
        }

        let mut schedule = Self { targets, behind, queues: Default::default() };
        for queue in &mut schedule.queues {
            queue.try_reserve_exact(steps.len().min(servers + 1))?;
        }
        schedule.targets.indices().for_each(|server| schedule.enlist(server));
        Ok(schedule)
    }

    fn enlist(&mut self, server: ServerId) {
        let target = &mut self.targets[server];
        for (turn, queue) in self.queues.iter_mut().enumerate() {
            if target.queued & 1 << turn == 0 && target.is_ready(turn) {
                target.queued |= 1 << turn;
                queue.push_back(server);
            }
        }
    }

    fn next(&mut self, steps: &[Move]) -> Option<Move> {
        loop {
            let (turn, server) =
                self.queues.iter_mut().enumerate().find_map(|(turn, queue)| Some((turn, queue.pop_front()?)))?;
            let target = &mut self.targets[server];
            target.queued &= !(1 << turn);
            if !target.is_ready(turn) {
                continue;
            }
            let first = &mut target.waiting[TURNS[turn].0 as usize];
            let step = steps[std::mem::replace(first, self.behind[*first]).index()];
            target.room -= 1;
            self.enlist(server);
            if let Some(from) = step.from_server().map(ServerId::from_number) {
                self.targets[from].room += 1;
                self.enlist(from);
            }
            return Some(step);
        }
    }
}
