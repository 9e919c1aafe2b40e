//! What each strategy earns on the rides example as demand grows.

use matchpool::Strategy;
use plotters::prelude::*;

use crate::colours::*;
use crate::forecasts::rides;
use crate::instances::Order;
use crate::support::Dice;

const RIDERS: [u32; 6] = [4, 8, 16, 32, 64, 128];
/// With the riders to simulate at each demand. SECRETARY solves an LP for most of them.
const STRATEGIES: [(&str, Strategy, RGBColor, u32); 6] = [
    ("PRICED", Strategy::Priced, RUST, 2_000_000),
    ("GREEDY", Strategy::Greedy, NAVY, 2_000_000),
    ("PLAN", Strategy::Plan, TEAL, 2_000_000),
    ("RCRS", Strategy::Rcrs, SKY, 2_000_000),
    ("OCRS", Strategy::Ocrs, AMBER, 2_000_000),
    ("SECRETARY", Strategy::Secretary, ROSE, 4000),
];

pub fn report() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/plots/prober.svg");
    let picture = SVGBackend::new(path, (760, 440)).into_drawing_area();
    picture.fill(&WHITE).unwrap();
    let mut chart = ChartBuilder::on(&picture)
        .caption("Fares of eight drivers as demand grows", ("sans-serif", 20))
        .margin(18)
        .x_label_area_size(40)
        .y_label_area_size(55)
        .build_cartesian_2d(0..RIDERS.len() - 1, 0.0..380.0)
        .unwrap();
    let mut mesh = chart.configure_mesh();
    mesh.disable_mesh().x_desc("riders a shift").y_desc("mean fares a shift").label_style(("sans-serif", 14));
    mesh.x_label_formatter(&|&at| RIDERS[at].to_string())
        .y_label_formatter(&|fares| format!("{fares:.0}"))
        .draw()
        .unwrap();

    let columns = RIDERS.map(|riders| riders.to_string()).join(" | ");
    println!("| riders | {columns} | standard error |\n|---|{}", "--:|".repeat(RIDERS.len() + 1));
    let mut line = |name: &str, colour: RGBColor, means: [f64; RIDERS.len()], error: String| {
        println!("| {name} | {} | {error} |", means.map(|mean| format!("{mean:.1}")).join(" | "));
        let stroke = colour.stroke_width(2);
        let series = chart.draw_series(LineSeries::new(means.into_iter().enumerate(), stroke)).unwrap();
        series.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], stroke));
    };
    let instances = RIDERS.map(|riders| rides(riders as usize));
    line("LP bound", SLATE, instances.each_ref().map(|rides| rides.prober(Strategy::Plan).1.unwrap()), "none".into());
    for (name, strategy, colour, riders) in STRATEGIES {
        let samples = instances
            .each_ref()
            .map(|rides| rides.sample(strategy, Order::Listed, riders / rides.chances.len() as u32, &mut Dice::new(9)));
        let error = samples.iter().map(|sample| sample.margin / 4.0).fold(0.0, f64::max);
        line(name, colour, samples.map(|sample| sample.mean), format!("{error:.1}"));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperLeft).label_font(("sans-serif", 14)).draw().unwrap();
    picture.present().unwrap();
}
