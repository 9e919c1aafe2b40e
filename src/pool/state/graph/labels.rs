//! Proofs of what a search would not find, kept as a label on each server.
//!
//! Along an edge of the residual graph no label falls. So what a label says of its server holds for all that moves reach
//! from it. A change never voids labels: they count what contradicts them, and prove something only while nothing does.
//! A freed unit or a new waiter is mostly gone again a call later.

use super::candidates::Candidates;
use super::indices::ServerIx;
use crate::Result;
use crate::collections::{Bits, IndexVec};
use crate::memory::Grow;

/// The label that says nothing under [`Proof::Seal`] and [`Proof::Floor`], and "nobody" under [`Proof::Ceiling`].
pub(crate) const LOWEST: i32 = i32::MIN;
pub(crate) const SEALED: i32 = i32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Proof {
    /// A server that is [`SEALED`] has no room.
    Seal,
    /// No movable resident has a priority under its server's label.
    Floor,
    /// No waiter has a priority over the label of any of its candidates.
    Ceiling,
}

impl Proof {
    pub(crate) const ALL: [Self; 3] = [Self::Seal, Self::Floor, Self::Ceiling];
}

/// A waiter's priority as a ceiling, which must differ from "nobody".
pub(crate) fn claim(priority: i32) -> i32 {
    priority.max(LOWEST + 1)
}

/// What labels need to know of a client.
pub(super) struct Subject<'a> {
    pub(super) priority: i32,
    pub(super) candidates: Candidates<'a>,
    /// If a named list knows them already.
    pub(super) least_labels: Option<&'a [i32; 3]>,
}

#[derive(Default)]
pub(crate) struct Labels {
    sealed: Bits<ServerIx>,
    /// The floors and the ceilings, each `None` until it is opened.
    numbers: [Option<IndexVec<ServerIx, i32>>; 2],
    /// A bit for each proof whose labels are kept up.
    active: u8,
    violations: [i64; 3],
}

impl Labels {
    #[inline]
    pub(super) fn any_active(&self) -> bool {
        self.active != 0
    }

    #[inline]
    pub(crate) fn is_active(&self, proof: Proof) -> bool {
        self.active >> proof as u8 & 1 != 0
    }

    /// Whether they prove anything now.
    #[inline]
    pub(crate) fn hold(&self, proof: Proof) -> bool {
        self.is_active(proof) && self.violations(proof) == 0
    }

    /// How many clients and servers contradict active labels.
    pub(crate) fn violations(&self, proof: Proof) -> i64 {
        self.violations[proof as usize]
    }

    #[inline]
    pub(crate) fn get(&self, proof: Proof, server: ServerIx) -> i32 {
        match proof {
            Proof::Seal if self.sealed.contains(server) => SEALED,
            Proof::Seal => LOWEST,
            _ => self.numbers[proof as usize - 1].as_ref().map_or(LOWEST, |labels| labels[server]),
        }
    }

    /// The proof is open and not active.
    #[inline]
    pub(in crate::pool::state) fn set(&mut self, proof: Proof, server: ServerIx, label: i32) {
        match proof {
            Proof::Seal => self.sealed.set(server, label == SEALED),
            _ => self.numbers[proof as usize - 1].iter_mut().for_each(|labels| labels[server] = label),
        }
    }

    pub(in crate::pool::state) fn set_active(&mut self, proof: Proof, active: bool) {
        self.active = self.active & !(1 << proof as u8) | u8::from(active) << proof as u8;
        self.violations[proof as usize] = 0;
    }

    pub(crate) fn open(&mut self, proof: Proof, servers: usize) -> Result<()> {
        if proof != Proof::Seal && self.numbers[proof as usize - 1].is_none() {
            let mut labels = IndexVec::default();
            labels.resize_exactly(servers, LOWEST)?;
            self.numbers[proof as usize - 1] = Some(labels);
        }
        Ok(())
    }

    /// Nobody lists a new server, so the lowest label contradicts nothing.
    pub(super) fn reserve_servers(&mut self, servers: usize) -> Result<()> {
        self.sealed.reserve(servers)?;
        self.numbers.iter_mut().flatten().try_for_each(|labels| labels.extend_to(servers, LOWEST))
    }

    pub(crate) fn least_among(&self, proof: Proof, candidates: Candidates<'_>) -> i32 {
        match (proof, &self.numbers[(proof as usize).saturating_sub(1)]) {
            (Proof::Seal, _) if candidates.iter().all(|server| self.sealed.contains(server)) => SEALED,
            (Proof::Seal, _) | (_, None) => LOWEST,
            (_, Some(labels)) => candidates.iter().fold(i32::MAX, |least, server| least.min(labels[server])),
        }
    }

    pub(super) fn least(&self, proof: Proof, subject: &Subject<'_>) -> i32 {
        subject.least_labels.map_or_else(|| self.least_among(proof, subject.candidates), |least| least[proof as usize])
    }

    /// `change` is 1 for a movable client that comes to `server`, and -1 for one that goes.
    pub(super) fn count_resident(&mut self, server: ServerIx, subject: &Subject<'_>, change: i64) {
        for proof in Proof::ALL {
            let label = if self.is_active(proof) { self.get(proof, server) } else { LOWEST };
            let is_under_floor = proof == Proof::Floor && subject.priority < label;
            if label > LOWEST && (is_under_floor || self.least(proof, subject) < label) {
                self.violations[proof as usize] += change;
            }
        }
    }

    pub(super) fn count_waiter(&mut self, subject: &Subject<'_>, change: i64) {
        if self.is_active(Proof::Ceiling) && self.least(Proof::Ceiling, subject) < claim(subject.priority) {
            self.violations[Proof::Ceiling as usize] += change;
        }
    }

    #[inline]
    pub(super) fn count_room(&mut self, server: ServerIx, change: i64) {
        if self.is_active(Proof::Seal) && self.sealed.contains(server) {
            self.violations[Proof::Seal as usize] += change;
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.sealed.bytes() + self.numbers.iter().flatten().map(|labels| labels.bytes()).sum::<usize>()
    }
}
