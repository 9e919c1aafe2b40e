//! What the prober allocates.

use matchpool::Strategy;

use crate::heap;
use crate::instances::{Instance, Kind, LIMITS};
use crate::support::Dice;

#[test]
fn greedy_stops_allocating_once_warm() {
    let mut dice = Dice::new(21);
    let instance = Instance::sure(30, (0..200).map(|at| Kind::draw(&mut dice, LIMITS[at % 4], 30, 20)).collect());
    let (mut prober, _) = instance.prober(Strategy::Greedy);
    let mut run = || {
        prober.restart(0);
        for kind in &instance.kinds {
            prober.arrive(kind.arrival()).unwrap();
            while let Some(server) = prober.next_probe().unwrap() {
                prober.report(server % 5 == 0).unwrap();
            }
        }
    };
    assert!(heap::during(&mut run).count > 0);
    run();
    assert_eq!(heap::during(&mut run).count, 0);
}

#[cfg(feature = "lp")]
#[test]
fn priced_holds_no_table_of_arrivals_by_servers() {
    use matchpool::{Arrival, Edge, Prober};

    let held = |servers: u32, arrivals: u32, shared: bool| {
        let before = heap::held();
        let mut prober = Prober::new(Strategy::Priced, servers, arrivals, 0).unwrap();
        for row in 0..if shared { servers } else { arrivals } {
            let edges = [Edge::new(row % servers, 0.5, f64::from(1 + row % 7))];
            let (arrival, chance) = (Arrival::new(&edges, 1.0), 1.0 / f64::from(servers));
            if shared { prober.expect_all(chance, arrival) } else { prober.expect(row, 1.0, arrival) }.unwrap();
        }
        prober.solve().unwrap();
        prober.arrive_as(0).unwrap();
        assert_eq!(heap::during(|| (1..100).for_each(|row| prober.arrive_as(row).unwrap())).count, 0);
        heap::held() - before
    };
    assert_eq!(held(100, u32::MAX, true), held(100, 1000, true));
    assert!(held(1000, 1000, false) < 500 * 1000);
}
