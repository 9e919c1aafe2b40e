//! A stopped call changes nothing.

use matchpool::{Arrival, Edge, Prober, Strategy};

use crate::instances::{Kind, Limit};
use crate::stopping::after_stops;
use crate::support::Dice;

fn offers(prober: &mut Prober) -> Vec<u32> {
    std::iter::from_fn(|| prober.next_probe().unwrap().inspect(|_| prober.report(false).unwrap())).collect()
}

/// An arrival for each of the three searches, that takes it about a million steps.
fn long_searches() -> [Kind; 3] {
    let edges = |count: u32, costs: u32| -> Vec<Edge> {
        (0..count).map(|at| Edge::new(at, 0.001, f64::from(2000 - at)).with_cost(f64::from(1 + at % costs))).collect()
    };
    [
        Kind::new(edges(1500, 1), 700.0, None),
        Kind::new(edges(1500, 3), 1000.0, None),
        Kind::new(edges(22, 1), 4.0, Some(vec![(0..22).collect()])),
    ]
}

#[test]
fn a_long_search_stops() {
    for kind in long_searches() {
        let plan = kind.arrival().best_plan().unwrap();
        assert_eq!(after_stops(2, |stop| kind.arrival().best_plan_until(Arrival::DEFAULT_WORK_LIMIT, stop)), plan);
        let mut prober = Prober::new(Strategy::Greedy, 1500, 0, 0).unwrap();
        after_stops(2, |stop| prober.arrive_until(kind.arrival(), stop));
        assert_eq!(offers(&mut prober), plan.servers());
    }
}

#[test]
fn a_short_search_never_asks() {
    let kind = Kind::draw(&mut Dice::new(1), Limit::Count, 30, 20);
    let mut prober = Prober::new(Strategy::Greedy, 30, 0, 0).unwrap();
    assert_eq!(prober.arrive_until(kind.arrival(), || true), Ok(Some(())));
}

#[cfg(feature = "lp")]
#[test]
fn a_priced_arrival_stops_and_can_come_again() {
    let [kind, ..] = long_searches();
    let mut prober = Prober::new(Strategy::Priced, 1500, 1, 0).unwrap();
    prober.expect(0, 1.0, kind.arrival()).unwrap();
    prober.solve().unwrap();
    let price = prober.price(0);
    assert_eq!((prober.arrive_as_until(0, || true), prober.price(0)), (Ok(None), price));
    after_stops(2, |stop| prober.arrive_as_until(0, stop));
    assert_eq!(offers(&mut prober), kind.arrival().best_plan().unwrap().servers());
}

#[cfg(feature = "lp")]
#[test]
fn a_solve_stops_at_any_question() {
    let mut dice = Dice::new(2);
    let [mut stopped, mut spared] = [(); 2].map(|()| Prober::new(Strategy::Ocrs, 20, 40, 0).unwrap());
    for number in 0..40 {
        let kind = Kind::draw(&mut dice, Limit::Count, 20, 10);
        assert_eq!(stopped.expect(number, 1.0, kind.arrival()), spared.expect(number, 1.0, kind.arrival()));
    }
    assert_eq!(Ok(after_stops(3, |stop| stopped.solve_until(stop))), spared.solve());
}

#[cfg(feature = "lp")]
#[test]
fn a_secretary_that_was_stopped_makes_the_same_offers() {
    let mut dice = Dice::new(3);
    let [mut stopped, mut spared] = [(); 2].map(|()| Prober::new(Strategy::Secretary, 8, 14, 0).unwrap());
    for number in 0..14 {
        let kind = Kind::draw(&mut dice, Limit::Count, 8, 8);
        after_stops(u32::from(number >= 5), |stop| stopped.arrive_until(kind.arrival(), stop));
        spared.arrive(kind.arrival()).unwrap();
        assert_eq!(offers(&mut stopped), offers(&mut spared));
    }
}
