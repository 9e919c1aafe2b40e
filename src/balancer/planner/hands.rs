//! Deals a group's flow to its members, where each wants several copies.

use std::hint::black_box;

use super::draft::Draft;
use crate::Result;
use crate::balancer::ids::{ClientId, ServerId};
use crate::balancer::pace::{Pace, Planned};
use crate::balancer::state::State;
use crate::collections::Idx;
use crate::memory::Grow;
use crate::random::Random;

#[derive(Clone, Copy)]
struct Card {
    server: ServerId,
    zone: u32,
}

const BATCH: usize = 16;
const BLANK: Card = Card { server: ServerId::NONE, zone: 0 };

pub(super) struct Hands<'a> {
    state: &'a State,
    per_zone: u32,
    /// Each member's cards in turn, `width` to each. The last of a hand may be blank.
    cards: Vec<Card>,
    width: usize,
}

impl<'a> Hands<'a> {
    pub(super) fn new(state: &'a State, per_zone: u32) -> Self {
        Self { state, per_zone, cards: Vec::new(), width: 0 }
    }

    /// `deliveries` are the copies for each server, with the servers of a zone adjacent.
    pub(super) fn deal(
        &mut self,
        draft: &mut Draft,
        deliveries: impl Iterator<Item = (ServerId, u32)> + Clone,
        members: &[ClientId],
        random: &mut Random,
        pace: &mut Pace,
    ) -> Planned {
        if let [client] = *members {
            return Ok(draft.change(client, deliveries.map(|(server, _)| server))?);
        }
        self.go_round(deliveries, members.len())?;
        self.mix(members.len(), random, pace)?;
        for (at, &client) in members.iter().enumerate() {
            draft.change(client, self.hand(at).iter().filter_map(|card| card.server.some()))?;
            pace.spend(4 * self.width + 1)?;
        }
        Ok(())
    }

    fn hand(&self, member: usize) -> &[Card] {
        &self.cards[member * self.width..][..self.width]
    }

    /// One card to each member in turn leaves their counts within one of each other, in all and in every zone, and
    /// gives nobody a server twice. That is what the group's arcs were charged for.
    fn go_round(&mut self, deliveries: impl Iterator<Item = (ServerId, u32)> + Clone, members: usize) -> Result<()> {
        self.width = deliveries.clone().map(|(_, copies)| copies as usize).sum::<usize>().div_ceil(members);
        self.cards.clear();
        self.cards.make_room(members * self.width)?;
        self.cards.resize(members * self.width, BLANK);
        let (mut member, mut round) = (0, 0);
        for (server, copies) in deliveries {
            let card = Card { server, zone: self.state.servers[server].zone };
            for _ in 0..copies {
                self.cards[member * self.width + round] = card;
                member += 1;
                if member == members {
                    (member, round) = (0, round + 1);
                }
            }
        }
        Ok(())
    }

    /// Swaps cards at random where no aim changes. Otherwise a server's clients would all share their other servers
    /// too, and draining it would take more moves.
    fn mix(&mut self, members: usize, random: &mut Random, pace: &mut Pace) -> Planned {
        let below = |bound: usize, bits: u32| ((u64::from(bits) * bound as u64) >> 32) as usize;
        let width = self.width;
        for (first, round) in (0..members).step_by(BATCH).flat_map(|first| (0..width).map(move |round| (first, round)))
        {
            // Reading a batch of partners first lets their cache misses overlap.
            let partners: [_; BATCH] = std::array::from_fn(|_| {
                let bits = random.bits();
                let other = below(members, bits as u32);
                let theirs = other * self.width + below(self.width, (bits >> 32) as u32);
                black_box(self.cards[theirs].zone);
                (other, theirs)
            });
            for (member, (other, theirs)) in (first..members).zip(partners) {
                let mine = member * self.width + round;
                let (given, taken) = (self.cards[mine], self.cards[theirs]);
                let (my_clash, my_loss) = self.trade(member, given, taken);
                let (their_clash, their_loss) = self.trade(other, taken, given);
                let is_neutral = (given.zone == taken.zone) | (my_loss + their_loss == 0);
                let is_allowed = !my_clash & !their_clash & is_neutral;
                // Without a branch, which would be mispredicted half the time.
                self.cards.swap(mine, [mine, theirs][usize::from(is_allowed)]);
            }
            pace.spend(2 * BATCH * self.width)?;
        }
        Ok(())
    }

    /// Whether a member cannot take one card for another, and how its crowding would grow if their zones differ.
    #[inline(always)]
    fn trade(&self, member: usize, given: Card, taken: Card) -> (bool, i32) {
        let (mut clashes, mut left, mut joined) = (taken.server == ServerId::NONE, 0_u32, 1_u32);
        for card in self.hand(member) {
            let is_real = card.server != ServerId::NONE;
            clashes |= card.server == taken.server;
            left += u32::from(is_real & (card.zone == given.zone));
            joined += u32::from(is_real & (card.zone == taken.zone));
        }
        (clashes, joined.saturating_sub(self.per_zone) as i32 - left.saturating_sub(self.per_zone) as i32)
    }
}
