//! No arrival spoils the rest of a run.

use std::sync::Arc;

use matchpool::ErrorKind::Limit;
use matchpool::{Arrival, Edge, Prober, Rule, Strategy};

use crate::refusals::assert_refused;

/// Easy while the sure edge to server 0 is worth having, and past any limit under a rule of eight once it is not.
fn trap() -> (Vec<Edge>, Rule) {
    let edge = |server| if server == 0 { Edge::new(0, 1.0, 10.0) } else { Edge::new(server, 0.1, 5.0) };
    ((0..40).map(edge).collect(), Rule::new(Arc::new(|set: &[Edge]| set.len() <= 8)))
}

/// The first offer for an arrival with one sure edge.
fn offer_for(prober: &mut Prober, server: u32, weight: f64) -> Option<u32> {
    prober.arrive(Arrival::new(&[Edge::new(server, 1.0, weight)], 1.0)).unwrap();
    prober.next_probe().unwrap().inspect(|_| prober.report(true).unwrap())
}

#[test]
fn secretary_goes_on_after_an_arrival_that_is_hard_only_under_later_prices() {
    let (edges, rule) = trap();
    // It is watched alone, or along with its rival.
    for arrivals in [5, 6] {
        let mut prober = Prober::new(Strategy::Secretary, 50, arrivals, 0).unwrap();
        prober.set_work_limit(100_000).unwrap();
        prober.arrive(Arrival::new(&edges, f64::INFINITY).with_rule(&rule)).unwrap();
        assert_eq!(offer_for(&mut prober, 0, 100.0), (arrivals < 6).then_some(0));
        for server in 42..40 + arrivals {
            assert_eq!(offer_for(&mut prober, server, 1.0), Some(server));
        }
    }
}

#[test]
fn secretary_refuses_a_newcomer_that_is_hard_itself_and_remembers_the_others() {
    let (edges, rule) = trap();
    let mut prober = Prober::new(Strategy::Secretary, 40, 3, 0).unwrap();
    prober.set_work_limit(100_000).unwrap();
    assert_eq!(offer_for(&mut prober, 0, 100.0), None);
    assert_refused(prober.arrive(Arrival::new(&edges, f64::INFINITY).with_rule(&rule)), Limit, "work limit");
    assert_eq!(offer_for(&mut prober, 0, 50.0), None);
    assert_eq!(offer_for(&mut prober, 0, 200.0), Some(0));
}

#[test]
fn secretary_forgets_only_the_arrival_that_a_lowered_work_limit_made_hard() {
    let mut prober = Prober::new(Strategy::Secretary, 40, 6, 0).unwrap();
    offer_for(&mut prober, 0, 100.0);
    prober.arrive(Arrival::new(&trap().0[1..], 8.0)).unwrap();
    prober.set_work_limit(10).unwrap();
    assert_eq!(offer_for(&mut prober, 1, 1.0), Some(1));
    assert_eq!(offer_for(&mut prober, 0, 50.0), None);
}

#[test]
fn a_forecast_names_the_row_that_is_too_hard() {
    let (edges, rule) = trap();
    let mut prober = Prober::new(Strategy::Priced, 40, 2, 0).unwrap();
    prober.set_work_limit(100_000).unwrap();
    prober.expect(0, 1.0, Arrival::new(&[Edge::new(0, 1.0, 100.0)], 1.0)).unwrap();
    prober.expect(1, 1.0, Arrival::new(&edges, f64::INFINITY).with_rule(&rule)).unwrap();
    assert_refused(prober.solve(), Limit, "row 1 takes more than the work limit of 100000");
}
