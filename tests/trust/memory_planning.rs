//! A prober, a recording, a planner and OCR's indexes without memory.

use std::sync::Arc;

use matchpool::{ALL_SERVERS, Arrival, Edge, Hindsight, Planner, Policy, Pool, Prober, Result, Rule, Strategy};

use crate::faults::{expect_faults, is_made, survives};
use crate::support::Dice;

const SERVERS: u32 = 9;
const ARRIVALS: u32 = 6;

type Step<H> = Box<dyn Fn(&mut H) -> Result<f64>>;

/// Fails every allocation of every step. A handle is read by taking all the steps that it has not taken.
fn starve_each<H>(new: impl Fn() -> H, steps: &[Step<H>]) -> usize {
    let starve = |at: usize| {
        let make = || {
            let mut handle = new();
            steps[..at].iter().for_each(|step| drop(step(&mut handle)));
            (handle, at)
        };
        let call = |(handle, next): &mut (H, usize)| steps[at](handle).inspect(|_| *next += 1);
        survives(make, call, |(handle, next)| steps[*next..].iter().map(|step| step(handle)).collect::<Vec<_>>())
    };
    (0..steps.len()).map(starve).sum()
}

/// Each kind of search for a plan in turn: equal costs, whole costs, any costs and a rule.
fn offers(number: u32) -> (Vec<Edge>, Option<Rule>) {
    let mut dice = Dice::new(number.into());
    let edge = |server| {
        let cost = [1.0, f64::from(1 + dice.below(2)), 0.5 + dice.unit(), 1.0][number as usize % 4];
        Edge::new(server, dice.unit(), 1.0 + dice.unit()).with_cost(cost)
    };
    let no_neighbours = |set: &[Edge]| set.iter().all(|one| set.iter().all(|other| one.server + 1 != other.server));
    ((0..SERVERS.min(4 + number)).map(edge).collect(), (number % 4 == 3).then(|| Rule::new(Arc::new(no_neighbours))))
}

fn arrival((edges, rule): &(Vec<Edge>, Option<Rule>)) -> Arrival<'_> {
    rule.iter().fold(Arrival::new(edges, 3.0), Arrival::with_rule)
}

/// Answers every offer, and gives a number that tells which were made.
fn answer_offers(prober: &mut Prober) -> Result<f64> {
    let mut offered = 0.0;
    while let Some(server) = prober.next_probe()? {
        offered = 10.0 * offered + f64::from(server + 1);
        prober.report(server % 3 == 0)?;
    }
    Ok(offered + prober.weight_earned())
}

fn prober_steps(strategy: Strategy, shared: bool) -> Vec<Step<Prober>> {
    let mut steps: Vec<Step<Prober>> = Vec::new();
    let has_forecast = !matches!(strategy, Strategy::Greedy | Strategy::Secretary);
    if has_forecast {
        for (number, offers) in (0..ARRIVALS).map(|number| (number, offers(number))) {
            steps.push(Box::new(move |prober| match shared {
                true => prober.expect_all(1.0 / f64::from(ARRIVALS), arrival(&offers)).map(f64::from),
                false => prober.expect(number, 1.0, arrival(&offers)).map(f64::from),
            }));
        }
        steps.push(Box::new(Prober::solve));
    }
    for (number, offers) in (0..ARRIVALS).map(|number| (number, offers(number))) {
        steps.push(Box::new(move |prober| {
            if has_forecast { prober.arrive_as(number) } else { prober.arrive(arrival(&offers)) }.map(|()| 0.0)
        }));
        steps.push(Box::new(answer_offers));
    }
    steps
}

#[test]
fn every_allocation_of_a_prober_can_fail() {
    let numbered = [Strategy::Greedy, Strategy::Secretary, Strategy::Ocrs, Strategy::Rcrs, Strategy::Priced];
    let cases = numbered.map(|it| (it, false)).into_iter().chain([(Strategy::Plan, true), (Strategy::Priced, true)]);
    let mut injected = 0;
    for (strategy, shared) in cases.filter(|&(strategy, _)| cfg!(feature = "lp") || strategy == Strategy::Greedy) {
        let new = || Prober::new(strategy, SERVERS, ARRIVALS, 5);
        injected += is_made(new, |prober| prober.weight_earned());
        injected += starve_each(|| new().unwrap(), &prober_steps(strategy, shared));
    }
    for offers in (0..8).map(offers) {
        injected += is_made(|| arrival(&offers).best_plan(), |plan| plan.servers().to_vec());
    }
    expect_faults(injected, 50);
}

#[cfg(feature = "lp")]
#[test]
fn every_allocation_of_a_secretary_that_forgets_can_fail() {
    let mut steps = prober_steps(Strategy::Secretary, false);
    steps.truncate(4);
    steps.push(Box::new(|prober| prober.set_work_limit(1).map(|()| 0.0)));
    steps.push(Box::new(|prober| prober.arrive(Arrival::new(&[Edge::new(0, 0.5, 1.0)], 1.0)).map(|()| 0.0)));
    steps.push(Box::new(answer_offers));
    expect_faults(starve_each(|| Prober::new(Strategy::Secretary, SERVERS, ARRIVALS, 5).unwrap(), &steps), 50);
}

#[test]
fn every_allocation_of_a_recording_can_fail() {
    let mut injected = is_made(|| Hindsight::new(SERVERS), |recording| recording.optimum());
    for has_refills in [false, true] {
        let (mut dice, mut steps) = (Dice::new(3), Vec::<Step<Hindsight>>::new());
        steps.push(Box::new(|recording| recording.set_capacity(ALL_SERVERS, 2).map(|()| 0.0)));
        if has_refills {
            steps.push(Box::new(|recording| recording.set_budget(1, 0).map(|()| 0.0)));
            steps.push(Box::new(|recording| recording.set_refill(9, 1).map(|()| 0.0)));
        }
        for number in 0..40 {
            let (candidates, server) =
                (dice.several(3, SERVERS), if number % 9 == 0 { ALL_SERVERS } else { number % 9 });
            steps.push(Box::new(move |recording| recording.request(&candidates).map(|()| 0.0)));
            steps.push(Box::new(move |recording| recording.tick((number % 2).into()).map(|()| 0.0)));
            if has_refills && number % 4 == 0 {
                steps.push(Box::new(move |recording| recording.refill(server, 1).map(|()| 0.0)));
            }
        }
        steps.push(Box::new(|recording| recording.optimum().map(|served| served as f64)));
        if cfg!(feature = "lp") && !has_refills {
            steps.push(Box::new(|recording| recording.lease_bound(12)));
        }
        injected += starve_each(|| Hindsight::new(SERVERS).unwrap(), &steps);
    }
    expect_faults(injected, 50);
}

#[test]
fn every_allocation_of_a_planner_can_fail() {
    let new = || Planner::new(3.0, 0.7, 4);
    let advance = |planner: &mut Planner| planner.advance(0.5).map(|()| planner.served());
    let steps: [Step<Planner>; 3] = [Box::new(advance), Box::new(|it| it.start(1).map(|()| 0.0)), Box::new(advance)];
    let injected = is_made(new, |planner| planner.shares().to_vec()) + starve_each(|| new().unwrap(), &steps);
    expect_faults(injected, 4);
}

/// The pool's scripts keep to capacities that need no index.
#[test]
fn every_allocation_of_a_large_ocr_server_can_fail() {
    let mut steps: Vec<Step<Pool>> = Vec::new();
    for (round, (server, capacity)) in (0..).zip([(1, 6), (ALL_SERVERS, 9), (0, 2), (ALL_SERVERS, 70)]) {
        steps.push(Box::new(move |pool| pool.set_capacity(server, capacity).map(|()| 0.0)));
        steps.push(Box::new(move |pool| pool.add_server(capacity).map(f64::from)));
        steps.push(Box::new(|pool| Pool::load(&pool.save()?).map(|loaded| *pool = loaded).map(|()| 0.0)));
        for client in 10 * round..10 * round + 5 {
            steps.push(Box::new(move |pool| Ok(pool.insert(client, &[0, 1, 3])?.server().map_or(-1.0, f64::from))));
        }
    }
    expect_faults(starve_each(|| Pool::new(Policy::Ocr, 3, 5).unwrap(), &steps), 100);
}
