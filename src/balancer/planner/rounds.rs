//! Solves the network aim by aim, and again with more arcs for as long as its prices ask for any.

use super::builder::{Builder, Layout};
use super::census::Census;
use super::pricing::Pricing;
use super::quotes::Quotes;
use super::roster::Roster;
use crate::Result;
use crate::balancer::flow::{Aim, Network, Node, Solver};
use crate::balancer::limits::MAX_GUESS;
use crate::balancer::pace::{Pace, Planned};
use crate::balancer::state::{Copies, Goal, State};
use crate::memory::{collected, filled};
use crate::random::Random;

/// The best flow.
pub(super) struct Solution {
    pub(super) network: Network,
    pub(super) layout: Layout,
    /// The prices of [`Aim::Cost`] at the network's outer nodes, or none if there was no such aim.
    pub(super) guess: Vec<i64>,
}

pub(super) fn solve(
    state: &State,
    census: &Census,
    roster: &mut Roster,
    guess: &[i64],
    random: &mut Random,
    pace: &mut Pace,
) -> Planned<Solution> {
    let (aims, per_zone) = (aims(state)?, state.per_zone_in_effect());
    let (mut builder, mut solver, mut network) =
        (Builder::new(state, per_zone)?, Solver::default(), Network::default());
    let mut latest = Vec::new();
    let mut allowance = 1_u32;
    loop {
        let layout = builder.build(&mut network, census, roster, pace)?;
        let mut quotes = Quotes::new(&aims, if roster.is_partial() { network.outer_nodes() } else { 0 })?;
        for (rank, &aim) in aims.iter().enumerate() {
            let is_cost = matches!(aim, Aim::Cost { .. });
            let guess = if latest.is_empty() { guess } else { &latest };
            let prices = solver.solve(&mut network, aim, if is_cost { guess } else { &[] }, pace)?;
            quotes.record(rank, &prices);
            if is_cost {
                let relative = |price: &i64| (price - prices[Node::SINK]).clamp(-MAX_GUESS, MAX_GUESS);
                latest = collected(prices.iter().take(network.outer_nodes()).map(relative))?;
            }
        }
        note_choices(roster, &network, &layout);
        let has_grown = roster.is_partial() && {
            let allowance = filled(state.servers.len(), allowance)?.into();
            Pricing::new(state, &quotes, per_zone, random)?.run(roster, allowance, pace)?
        };
        if !has_grown {
            return Ok(Solution { network, layout, guess: latest });
        }
        allowance = allowance.saturating_mul(2);
    }
}

/// The aims in order, without those that those before them leave nothing to decide.
fn aims(state: &State) -> Result<Vec<Aim>> {
    let (settings, have_costs) = (&state.settings, state.lists.have_costs());
    // With nothing placed, every copy is new.
    let moves_matter = state.clients.placement().placed() > 0;
    let move_cost = if moves_matter { settings.move_cost } else { 0 };
    let cost = (have_costs || move_cost > 0).then_some(Aim::Cost { move_cost });
    let moves = (moves_matter && (have_costs || move_cost == 0)).then_some(Aim::Moves);
    let (second, third) = match settings.goal {
        Goal::Even => (Some(Aim::Evenness), cost),
        Goal::Cheap => (cost, Some(Aim::Evenness)),
    };
    let spread = settings.spread_lists.then_some(Aim::SpreadLists);
    collected([Some(Aim::Cover), second, third, spread, moves].into_iter().flatten())
}

fn note_choices(roster: &mut Roster, network: &Network, layout: &Layout) {
    let mut chosen = Copies::new();
    for (client, arcs) in roster.shortlisted.iter_mut().zip(&layout.shortlisted) {
        chosen.assign(network.deliveries(arcs.clone()).map(|(server, _)| server));
        for candidate in &mut client.candidates {
            candidate.is_chosen = chosen.contains(&candidate.entry.server);
        }
    }
}
