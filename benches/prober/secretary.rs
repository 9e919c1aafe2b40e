//! How far SECRETARY goes, with an LP for each arrival.

use matchpool::{Arrival, Prober, Strategy};

use crate::harness::timed;
use crate::inputs::arrivals;

pub fn report() {
    println!("| arrivals | servers | the whole run | the slowest arrival |");
    println!("|--:|--:|--:|--:|");
    for count in [30, 100, 300] {
        let mut prober = Prober::new(Strategy::Secretary, count / 2, count, 0).unwrap();
        let (mut total, mut slowest) = (0.0, 0.0);
        for edges in arrivals(count, 10, count / 2, 4) {
            let ((), seconds) = timed(|| prober.arrive(Arrival::new(&edges, 3.0)).unwrap());
            (total, slowest) = (total + seconds, seconds.max(slowest));
        }
        println!("| {count} | {} | {total:.2} s | {:.0} ms |", count / 2, slowest * 1e3);
    }
}
