//! What must hold of a plan's steps, after each one, and of what the balancer says of a placement.

use std::collections::BTreeSet;

use matchpool::balancer::{Balancer, Load, Placements};
use matchpool::{Move, Reason};

use crate::model::{Model, Placement, tally};
use crate::oracle;

pub fn take(placement: &mut Placement, step: &Move) {
    let servers = placement.get_mut(&step.client()).unwrap();
    assert!(step.to_server().is_none_or(|to| servers.insert(to)), "{step:?} makes a copy that is there");
    assert!(step.from_server().is_none_or(|from| servers.remove(&from)), "{step:?} takes a copy that is not there");
    let ends = (step.from_server().is_some(), step.to_server().is_some());
    let reasons = [((false, true), Reason::Placed), ((true, true), Reason::Moved), ((true, false), Reason::Evicted)];
    assert!(reasons.contains(&(ends, step.reason())), "{step:?}");
}

pub fn new_copies(steps: &[Move]) -> usize {
    steps.iter().filter(|step| step.to_server().is_some()).count()
}

/// Checks all but that the placement reached is the best, and gives that placement.
pub fn check_steps(model: &Model, steps: &[Move]) -> Placement {
    let mut end = model.now.clone();
    steps.iter().for_each(|step| take(&mut end, step));
    let final_loads = model.loads(&end);
    assert!(final_loads.iter().zip(&model.servers).all(|(&load, server)| load <= server.capacity));
    for (client, &(list, copies)) in &model.wishes {
        assert!(
            end[client].len() as u32 <= copies && end[client].iter().all(|&server| model.cost(list, server).is_some())
        );
    }
    let fresh: usize = end.iter().map(|(client, servers)| servers.difference(&model.now[client]).count()).sum();
    assert_eq!(new_copies(steps), fresh, "a step is wasted");
    let takers = |reason| BTreeSet::from_iter(steps.iter().filter(|step| step.reason() == reason).map(Move::client));
    assert!(takers(Reason::Placed).is_disjoint(&takers(Reason::Evicted)));

    let mends =
        |step: &Move| step.from_server().is_none_or(|from| model.cost(model.wishes[&step.client()].0, from).is_none());
    let mut mends_left = tally(steps.iter().filter(|step| mends(step)).map(Move::to_server));
    let (mut now, mut loads) = (model.now.clone(), model.loads(&model.now));
    for step in steps {
        let fits = |to: Option<u32>| to.is_none_or(|to| loads[to as usize] <= final_loads[to as usize]);
        assert!(fits(step.to_server()), "{step:?} overfills its target");
        if mends(step) {
            *mends_left.get_mut(&step.to_server()).unwrap() -= 1;
        } else {
            assert!(mends_left.iter().all(|(&to, &left)| left == 0 || !fits(to)), "{step:?} comes before a mend");
        }
        take(&mut now, step);
        step.from_server().into_iter().for_each(|from| loads[from as usize] -= 1);
        step.to_server().into_iter().for_each(|to| loads[to as usize] += 1);
        let [before, during, after] =
            [&model.now, &now, &end].map(|placement| model.zone_counts(&placement[&step.client()]));
        assert!(
            during.iter().all(|(zone, count)| Some(count) <= before.get(zone).max(after.get(zone))),
            "{step:?} crowds a zone"
        );
    }
    end
}

pub fn check_view(model: &Model, view: &Placements, placement: &Placement) {
    let loads = model.loads(placement);
    assert_eq!((view.loads(), view.placed() as u32), (&loads[..], loads.iter().sum()));
    assert!(
        placement
            .iter()
            .all(|(&client, servers)| BTreeSet::from_iter(view.get(client).unwrap().iter().copied()) == *servers)
    );
    let lacks = |client: &u64| u64::from(model.wishes[client].1).saturating_sub(placement[client].len() as u64);
    let lacking = BTreeSet::from_iter(placement.keys().copied().filter(|client| lacks(client) > 0));
    assert_eq!(BTreeSet::from_iter(view.lacking_clients()), lacking);

    let copies = || placement.iter().flat_map(|(client, servers)| servers.iter().map(move |&server| (client, server)));
    let costs = || copies().map(|(client, server)| model.cost(model.wishes[client].0, server));
    let is_crowded =
        |servers: &&BTreeSet<u32>| model.zone_counts(servers).values().any(|&count| count > model.per_zone);
    let outlook = view.outlook();
    assert_eq!(outlook.placed, copies().count() as u64);
    assert_eq!((outlook.lacking, outlook.lacking_clients), (placement.keys().map(lacks).sum(), lacking.len() as u64));
    assert_eq!(outlook.crowded_clients, placement.values().filter(is_crowded).count() as u64);
    assert_eq!(outlook.misplaced, costs().filter(Option::is_none).count() as u64);
    assert_eq!(outlook.cost, costs().flatten().map(u64::from).sum::<u64>());
    assert_eq!(
        outlook.new_copies,
        copies().filter(|(client, server)| !model.now[client].contains(server)).count() as u64
    );

    let all = loads.iter().zip(&model.servers).map(|(&load, server)| Load { load, weight: server.weight });
    let all = all.filter(|server| server.weight > 0);
    let is_below = |one: Load, other: Load| {
        u64::from(one.load) * u64::from(other.weight) < u64::from(other.load) * u64::from(one.weight)
    };
    assert_eq!(outlook.least, all.clone().reduce(|least, next| if is_below(next, least) { next } else { least }));
    assert_eq!(outlook.greatest, all.reduce(|most, next| if is_below(most, next) { next } else { most }));
}

/// Plans, and checks everything. A small model is solved afresh; of a larger one the plan is proved the best.
pub fn checked_plan(balancer: &mut Balancer, model: &Model) -> Vec<Move> {
    let steps = balancer.plan().unwrap().to_vec();
    let end = check_steps(model, &steps);
    check_view(model, &balancer.now(), &model.now);
    check_view(model, &balancer.planned().unwrap(), &end);
    if model.denominator().is_some() {
        if model.wishes.len() * model.servers.len() <= 300 {
            assert_eq!(model.score(&end), model.score(&oracle::best(model)), "{model:?}\n{steps:?}");
        }
        assert!(oracle::is_best(model, &end), "{model:?}\n{steps:?}");
    }
    steps
}

/// Plans, checks everything, and applies the whole plan.
pub fn settle(balancer: &mut Balancer) -> Vec<Move> {
    let steps = checked_plan(balancer, &Model::of(balancer));
    balancer.apply(steps.len()).unwrap();
    steps
}
