//! The greatest load and the copies moved as disks join a Ceph cluster one by one, beside rendezvous hashing.

use std::error::Error;

use plotters::prelude::*;

use crate::colours::{NAVY, RUST};
use crate::inputs::ceph;
use crate::rendezvous::Rendezvous;
use crate::stories::big_ceph;
use crate::support::Dice;

const CLIENTS: usize = 32_768;
const JOINS: usize = 40;
const SERIES: [(&str, RGBColor); 2] = [("matchpool's balancer", RUST), ("weighted rendezvous hashing", NAVY)];
const PANELS: [(&str, &str); 2] =
    [("The fullest disk", "its load, in % of its share by weight"), ("Copies moved", "for each disk that joins")];

/// By panel and series.
type Join = [[f64; 2]; 2];

pub fn run() {
    let (mut disks, mut dice) = (big_ceph(), Dice::new(0));
    let (mut balancer, mut hash) = (ceph(&disks, CLIENTS as u64), Rendezvous::new(CLIENTS));
    for &(weight, zone) in &disks {
        hash.join(weight, zone);
    }
    let steps = balancer.plan().unwrap().len();
    balancer.apply(steps).unwrap();
    let joins = Vec::from_iter((0..JOINS).map(|_| {
        let disk @ (weight, zone) = disks[dice.below(disks.len() as u32) as usize];
        disks.push(disk);
        let server = balancer.add_server().unwrap();
        balancer.set_weight(server, weight).unwrap();
        balancer.set_zone(server, zone).unwrap();
        let moved = [balancer.plan().unwrap().len(), hash.join(weight, zone) as usize];
        balancer.apply(moved[0]).unwrap();
        [[fullest(balancer.now().loads(), &disks), fullest(&hash.loads, &disks)], moved.map(|copies| copies as f64)]
    }));
    for (series, (name, _)) in SERIES.into_iter().enumerate() {
        let [fullest, moved] =
            [0, 1].map(|panel| joins.iter().map(|join| join[panel][series]).sum::<f64>() / JOINS as f64);
        println!("{name}: on average the fullest disk has {fullest:.1}% of its share, and {moved:.1} copies move");
    }
    draw(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/plots/balancer.svg"), &joins).unwrap();
}

fn fullest(loads: &[u32], disks: &[(u32, u32)]) -> f64 {
    let mean = 3.0 * CLIENTS as f64 / disks.iter().map(|disk| f64::from(disk.0)).sum::<f64>();
    loads.iter().zip(disks).map(|(&load, disk)| 100.0 * f64::from(load) / f64::from(disk.0) / mean).fold(0.0, f64::max)
}

fn draw(path: &str, joins: &[Join]) -> Result<(), Box<dyn Error>> {
    let page = SVGBackend::new(path, (900, 400)).into_drawing_area();
    page.fill(&WHITE)?;
    for (panel, (area, (title, unit))) in page.split_evenly((1, 2)).iter().zip(PANELS).enumerate() {
        let top = 1.1 * joins.iter().flat_map(|join| join[panel]).fold(0.0, f64::max);
        let mut layout = ChartBuilder::on(area);
        layout.caption(title, ("sans-serif", 20)).margin(14).x_label_area_size(44).y_label_area_size(58);
        // On an axis of integers, plotters never ends its search for no light lines.
        let mut chart = layout.build_cartesian_2d(0.0..JOINS as f64 + 1.0, 0.0..top)?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.1)).label_style(("sans-serif", 15));
        mesh.x_label_formatter(&|value| format!("{value:.0}"))
            .y_label_formatter(&|value| format!("{value:.0}"))
            .x_desc("disks that have joined 1,131")
            .y_desc(unit)
            .draw()?;
        for (series, (name, colour)) in SERIES.into_iter().enumerate() {
            let points = (1..).map(f64::from).zip(joins.iter().map(|join| join[panel][series]));
            let dots = points.map(|point| Circle::new(point, 3, colour.filled()));
            chart.draw_series(dots)?.label(name).legend(move |(x, y)| Circle::new((x + 10, y), 4, colour.filled()));
        }
        if panel == 0 {
            let mut legend = chart.configure_series_labels();
            legend
                .position(SeriesLabelPosition::LowerLeft)
                .label_font(("sans-serif", 15))
                .background_style(WHITE)
                .draw()?;
        }
    }
    Ok(page.present()?)
}
