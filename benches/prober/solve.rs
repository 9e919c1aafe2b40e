//! Solving a forecast, beside the same column generation on HiGHS.

use std::io::BufWriter;
use std::process::{Command, Stdio};

use matchpool::{Arrival, Edge, Prober, Strategy};
use serde_json::json;

use crate::harness::timed;
use crate::inputs::arrivals;
use crate::support::assert_near;
use crate::waits::watched;

const PATIENCE: f64 = 3.0;
const LAPS: usize = 3;

pub fn report_beside_highs() {
    println!("| rows | servers | matchpool | HiGHS | in its solver | HiGHS, interior point | in its solver |");
    println!("|--:|--:|--:|--:|--:|--:|--:|");
    for (rows, servers) in [(100, 50), (100, 100), (300, 150), (300, 300), (1000, 500), (1000, 1000)] {
        let forecast = arrivals(rows, 10, servers, 3);
        let mut best = [f64::INFINITY; 5];
        for _ in 0..LAPS {
            let (value, ours) = timed(|| solve(&forecast, servers));
            let [simplex, interior] = ["highs", "highs-ipm"].map(|method| highs(&forecast, servers, method, value));
            let lap = [ours, simplex.0, simplex.1, interior.0, interior.1];
            best.iter_mut().zip(lap).for_each(|(best, seconds)| *best = best.min(seconds));
        }
        let times = best.map(|seconds| format!("{:.0} ms", seconds * 1e3)).join(" | ");
        println!("| {rows} | {servers} | {times} |");
    }
}

fn solve(forecast: &[Vec<Edge>], servers: u32) -> f64 {
    let mut prober = Prober::new(Strategy::Ocrs, servers, forecast.len() as u32, 0).unwrap();
    for (number, edges) in (0..).zip(forecast) {
        prober.expect(number, 1.0, Arrival::new(edges, PATIENCE)).unwrap();
    }
    prober.solve().unwrap()
}

/// The seconds in all and in the solver. The value must be `expected`.
fn highs(forecast: &[Vec<Edge>], servers: u32, method: &str, expected: f64) -> (f64, f64) {
    let python = std::env::var("SCIPY_PYTHON").expect("SCIPY_PYTHON is a Python with SciPy: run `make bench-prober`");
    let mut command = Command::new(python);
    command.args([concat!(env!("CARGO_MANIFEST_DIR"), "/benches/prober/highs.py"), method]);
    // Idle threads of the linear algebra library would count as processor time.
    command.env("OPENBLAS_NUM_THREADS", "1");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let row = |edges: &Vec<Edge>| edges.iter().map(|edge| (edge.server, edge.probability, edge.weight)).collect();
    let rows: Vec<Vec<_>> = forecast.iter().map(row).collect();
    let problem = json!({ "servers": servers, "patience": PATIENCE as u32, "rows": rows });
    serde_json::to_writer(BufWriter::new(child.stdin.take().unwrap()), &problem).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "highs.py failed");
    let [value, in_all, in_solver]: [f64; 3] = serde_json::from_slice(&output.stdout).unwrap();
    assert_near(value, expected, 1e-6 * expected, "the value on HiGHS");
    (in_all, in_solver)
}

pub fn report_shared() {
    println!("| types | edges each | servers | arrivals | solve | longest wait |");
    println!("|--:|--:|--:|--:|--:|--:|");
    for (types, degree, servers, count) in
        [(1, 200, 200, 200), (10, 500, 500, 500), (100, 20, 500, 700), (100, 20, 500, 1_000_000)]
    {
        let mut prober = Prober::new(Strategy::Plan, servers, count, 0).unwrap();
        for edges in arrivals(types, degree, servers, 5) {
            prober.expect_all(1.0 / f64::from(types), Arrival::new(&edges, PATIENCE)).unwrap();
        }
        let (_, seconds, wait) = watched(|stop| prober.solve_until(stop));
        println!("| {types} | {degree} | {servers} | {count} | {:.0} ms | {wait:.0} ms |", seconds * 1e3);
    }
}
