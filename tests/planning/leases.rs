//! The bound in hindsight for leases.

use matchpool::Hindsight;

#[cfg(not(feature = "lp"))]
#[test]
fn is_unsupported_without_the_solver() {
    let hindsight = Hindsight::new(1).unwrap();
    assert_eq!(hindsight.lease_bound(1).unwrap_err().kind(), matchpool::ErrorKind::Unsupported);
}

#[cfg(feature = "lp")]
mod with_the_solver {
    use super::*;
    use crate::simplex;
    use crate::support::{Dice, assert_near, list, real, vectors, whole, wholes};

    fn record(capacities: &[u32], requests: &[(u32, Vec<u32>)]) -> Hindsight {
        let mut hindsight = Hindsight::new(capacities.len() as u32).unwrap();
        (0..).zip(capacities).for_each(|(server, &capacity)| hindsight.set_capacity(server, capacity).unwrap());
        let mut now = 0;
        for (time, candidates) in requests {
            hindsight.tick((time - now).into()).unwrap();
            hindsight.request(candidates).unwrap();
            now = *time;
        }
        hindsight
    }

    #[test]
    fn gives_the_reference_value_of_every_instance() {
        let reference = vectors("reusable_instances.json");
        assert_eq!(list(&reference).len(), 20);
        for instance in list(&reference) {
            let arrivals = list(&instance["arrivals"]).iter();
            let requests: Vec<_> = arrivals.map(|at| (whole(&at["time"]), wholes(&at["neighbours"]))).collect();
            let hindsight = record(&vec![1; whole(&instance["resources"]) as usize], &requests);
            let bound = hindsight.lease_bound(whole(&instance["d"]).into()).unwrap();
            assert_near(bound, real(&instance["lp"]), 1e-6, &instance["name"].to_string());
            assert!(bound >= real(&instance["opt"]) - 1e-12);
        }
    }

    /// The LP as it is defined, with a window for each server and each request's time.
    fn whole_lp(capacities: &[u32], requests: &[(u32, Vec<u32>)], duration: u32) -> f64 {
        let windows: Vec<(u32, u32)> = (0..capacities.len() as u32)
            .flat_map(|server| requests.iter().map(move |&(end, _)| (server, end)))
            .collect();
        let mut columns = Vec::new();
        for (request, (time, candidates)) in requests.iter().enumerate() {
            for &server in candidates {
                let held = windows.iter().map(|&(at, end)| at == server && (*time..time + duration).contains(&end));
                let served = (0..requests.len()).map(|other| other == request);
                columns.push((1.0, held.chain(served).map(f64::from).collect()));
            }
        }
        let room = windows.iter().map(|&(server, _)| f64::from(capacities[server as usize]));
        simplex::maximum(&columns, &room.chain(vec![1.0; requests.len()]).collect::<Vec<_>>())
    }

    #[test]
    fn agrees_with_the_simplex_method_and_for_endless_leases_with_the_flow() {
        let mut dice = Dice::new(2);
        for _ in 0..300 {
            let (capacities, duration) = (dice.several(4, 3), 1 + dice.below(6));
            let mut now = 0;
            let mut request = || {
                now += dice.below(2);
                let count = dice.below(4);
                (now, dice.several(count, 4))
            };
            let requests: Vec<_> = (0..16).map(|_| request()).collect();
            let hindsight = record(&capacities, &requests);
            let bound = |duration: u64| hindsight.lease_bound(duration).unwrap();
            assert_near(bound(duration.into()), whole_lp(&capacities, &requests, duration), 1e-6, "the bound");
            for endless in [0, u64::MAX] {
                assert_near(bound(endless), hindsight.optimum().unwrap() as f64, 1e-6, "the bound without an end");
            }
        }
    }

    #[test]
    fn one_server_that_every_request_names_is_ordered_last() {
        let requests: Vec<_> = (0..3000).map(|time| (time, vec![0, 1 + time / 3])).collect();
        let hindsight = record(&[1; 1001], &requests);
        assert_near(hindsight.lease_bound(0).unwrap(), 1001.0, 1e-6, "the bound");
    }

    #[test]
    fn a_factor_that_is_too_large_is_refused() {
        let mut dice = Dice::new(3);
        let requests: Vec<_> = (0..40_000).map(|time| (time, dice.several(8, 8000))).collect();
        let error = record(&[1; 8000], &requests).lease_bound(0).unwrap_err();
        assert!(error.kind() == matchpool::ErrorKind::Limit && error.to_string().contains("factor"), "{error}");
    }

    #[test]
    fn a_program_that_is_too_large_is_refused() {
        let requests: Vec<_> = (0..20_000).map(|time| (time, vec![0])).collect();
        assert_eq!(record(&[1], &requests).lease_bound(5000).unwrap_err().kind(), matchpool::ErrorKind::Limit);
    }
}
