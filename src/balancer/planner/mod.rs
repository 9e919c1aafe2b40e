//! From a state to the steps that reach its best placement.
//!
//! `census` and `roster` sort the clients, and `builder` makes a network of them. `rounds` solves it, with `pricing` to
//! add the arcs that were left out. `singles` and `hands` deal each group's flow to its members, `draft` makes steps of
//! that, and `order` sorts them.

mod allowances;
mod builder;
mod census;
mod draft;
mod greedy;
mod guess;
mod hands;
mod market;
mod menus;
mod order;
mod pricing;
mod quotes;
mod roster;
mod rounds;
mod singles;

use self::census::Census;
use self::draft::Draft;
use self::hands::Hands;

use self::rounds::Solution;
use self::singles::Singles;
use super::pace::{Pace, Planned};
use super::state::{Copies, State};
use crate::Move;
use crate::random::Random;

/// Gives the steps, and the guess for a later plan to start from.
pub(super) fn plan(state: &State, guess: &[i64], pace: &mut Pace) -> Planned<(Vec<Move>, Vec<i64>)> {
    pace.spend(state.clients.ids().len())?;
    let mut random = Random::new(state.settings.seed);
    let (census, lones) = Census::take(state)?;

    let solution = rounds::solve(state, &census, lones, guess, &mut random, pace)?;
    let Draft { steps, mends, .. } = deal(state, &census, &solution, &mut random, pace)?;
    Ok((order::order(steps, &mends, state.servers.len(), pace)?, solution.guess))
}

fn deal<'a>(
    state: &'a State,
    census: &Census,

    Solution { roster, network, layout, .. }: &Solution,
    random: &mut Random,
    pace: &mut Pace,
) -> Planned<Draft<'a>> {
    let placed = state.clients.wanted() - network.unplaced() as usize;
    let mut draft = Draft::new(state, placed.abs_diff(state.clients.placement().placed()))?;
    let (mut singles, mut hands) = (Singles::new(state)?, Hands::new(state, state.per_zone_in_effect()));
    for ((group, members), arcs) in census.groups().zip(&layout.groups) {
        if group.copies == 1 {
            singles.deal(&mut draft, network, arcs.clone(), group.list, members)?;
        } else {
            hands.deal(&mut draft, network.deliveries(arcs.clone()), members, random, pace)?;
        }
        pace.spend(arcs.len() + members.len())?;
    }
    let lones = roster.whole.iter().chain(roster.shortlisted.iter().map(|client| &client.lone));
    let mut goal = Copies::new();
    for (lone, arcs) in lones.zip(layout.whole.iter().chain(&layout.shortlisted)) {
        goal.assign(network.deliveries(arcs.clone()).map(|(server, _)| server));
        draft.change(lone.client, goal.iter().copied())?;
        pace.spend(arcs.len())?;
    }
    Ok(draft)
}
