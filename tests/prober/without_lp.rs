//! A build without the solver says so, wherever one would be needed.

use matchpool::{Arrival, Edge, ErrorKind, Prober, Strategy};

#[test]
fn every_strategy_but_greedy_is_unsupported() {
    let edges = [Edge::new(0, 0.5, 1.0)];
    let arrival = Arrival::new(&edges, 1.0);
    let mut errors = vec![Prober::new(Strategy::Secretary, 1, 10, 0).unwrap().arrive(arrival).unwrap_err()];
    for strategy in [Strategy::Plan, Strategy::Ocrs, Strategy::Rcrs, Strategy::Priced] {
        let mut prober = Prober::new(strategy, 1, 1, 0).unwrap();
        prober.expect(0, 1.0, arrival).unwrap();
        errors.push(prober.solve().unwrap_err());
    }
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains("without `lp`"), "{error}");
    }
}
