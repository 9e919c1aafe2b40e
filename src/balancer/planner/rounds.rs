//! Solves the network aim by aim, and again with more arcs for as long as its prices ask for any.

use super::allowances::Allowances;
use super::builder::{Builder, Layout};
use super::census::{Census, Lone};
use super::guess::Guesses;
use super::menus::Menus;
use super::pricing::Pricing;
use super::quotes::Quotes;
use super::roster::Roster;
use crate::Result;
use crate::balancer::flow::{Aim, Network, Solver};
use crate::balancer::pace::{Pace, Planned};
use crate::balancer::state::{Copies, Goal, State};
use crate::memory::collected;
use crate::random::Random;

/// The best flow.
pub(super) struct Solution {
    pub(super) roster: Roster,
    pub(super) network: Network,
    pub(super) layout: Layout,
    /// The prices that a later plan should start from.
    pub(super) guess: Vec<i64>,
}

pub(super) fn solve(
    state: &State,
    census: &Census,
    lones: Vec<Lone>,
    guess: &[i64],
    random: &mut Random,
    pace: &mut Pace,
) -> Planned<Solution> {
    let aims = aims(state)?;
    let mut rounds = Rounds {
        state,
        aims: &aims,
        guesses: Guesses::recall(&aims, guess)?,
        solver: Solver::default(),
        network: Network::default(),
    };
    let (mut roster, shared) = Roster::of_short_lists(state, lones)?;
    let is_rehearsed = !shared.is_empty() && state.lists.have_costs();
    let menus = if is_rehearsed { rounds.rehearse(pace)? } else { Menus::whole(state) };
    roster.enrol(&menus, shared)?;
    let mut allowances = Allowances::new(state, &roster)?;
    loop {
        let layout = Builder::new(state)?.build(&mut rounds.network, census, &roster, pace)?;
        let mut quotes = Quotes::new(&aims, if roster.is_partial() { rounds.network.outer_nodes() } else { 0 })?;
        for (rank, &aim) in aims.iter().enumerate() {
            let prices = rounds.solver.solve(&mut rounds.network, aim, rounds.guesses.get(rank), pace)?;
            quotes.record(rank, &prices);
            // The rehearsal's prices are those that the rounds must come to.
            if !(is_rehearsed && aim == Aim::Cost { move_cost: 0 }) {
                rounds.guesses.record(rank, &prices, rounds.network.outer_nodes())?;
            }
        }
        note_choices(&mut roster, &rounds.network, &layout);
        let has_grown = roster.is_partial()
            && Pricing::new(&menus, &rounds.network, &quotes, &roster, random)?.run(
                &mut roster,
                &mut allowances,
                pace,
            )?;
        if !has_grown {
            return Ok(Solution { roster, network: rounds.network, layout, guess: rounds.guesses.keep()? });
        }
    }
}

struct Rounds<'a> {
    state: &'a State,
    aims: &'a [Aim],
    guesses: Guesses<'a>,
    solver: Solver,
    network: Network,
}

impl<'a> Rounds<'a> {
    /// Solves the first aims, which do not care where copies are now, so that every client can be in a group. A server
    /// that none of their optima gives to a list is of no use to the list's lone clients.
    fn rehearse(&mut self, pace: &mut Pace) -> Planned<Menus<'a>> {
        let (state, network) = (self.state, &mut self.network);
        let census = Census::without_lones(state)?;
        let layout = Builder::new(state)?.build(network, &census, &Roster::default(), pace)?;
        let is_forgetful = |aim: &&Aim| matches!(aim, Aim::Cover | Aim::Evenness | Aim::Cost { move_cost: 0 });
        for (rank, &aim) in self.aims.iter().take_while(is_forgetful).enumerate() {
            let prices = self.solver.solve(network, aim, self.guesses.get(rank), pace)?;
            self.guesses.record(rank, &prices, network.outer_nodes())?;
        }
        let groups = census.groups().zip(layout.groups).filter(|((group, _), _)| group.copies > 1);
        let kept = groups.flat_map(|((group, _), arcs)| network.open_servers(arcs).map(|server| (group.list, server)));
        Ok(Menus::pruned(state, kept)?)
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
