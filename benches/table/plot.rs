//! Time over boost's, against the size of the table.

use std::error::Error;

use plotters::prelude::*;

use crate::colours::*;
use crate::contenders::{BOOST, BOOST_CALLED, DENSE, OURS};
use crate::timing::Operation::*;
use crate::timing::Times;

const LINES: [(&str, RGBColor); 5] = [(OURS, RUST), (DENSE, ROSE), (BOOST, NAVY), (BOOST_CALLED, SKY), ("khash", TEAL)];

pub fn draw(path: &str, races: &[(usize, Times)]) -> Result<(), Box<dyn Error>> {
    let root = SVGBackend::new(path, (960, 680)).into_drawing_area();
    root.fill(&WHITE)?;
    let title = "Time over inlined boost's, for 8-byte keys and values. Lower is better.";
    let (legend, panels) = root.titled(title, ("sans-serif", 21))?.split_vertically(34);
    let mut left = 110;
    for (name, colour) in LINES {
        legend.draw(&Circle::new((left, 18), 5, colour.filled()))?;
        legend.draw(&Text::new(name, (left + 10, 12), ("sans-serif", 17)))?;
        left += 48 + 8 * name.len() as i32;
    }

    for (area, operation) in panels.split_evenly((2, 3)).iter().zip([Hit, Miss, BatchedHit, Insert, Fill, Churn]) {
        let lines = LINES.map(|(name, colour)| {
            let point =
                |(entries, times): &(usize, Times)| Some((*entries as f64, times.ratio(name, BOOST, operation)?));
            (races.iter().filter_map(point).collect::<Vec<_>>(), colour)
        });
        let top = lines.iter().flat_map(|(points, _)| points).fold(2.0, |top, &(_, ratio)| ratio.max(top));
        let mut chart = ChartBuilder::on(area)
            .caption(operation.name(), ("sans-serif", 19))
            .margin(12)
            .x_label_area_size(42)
            .y_label_area_size(34)
            .build_cartesian_2d((3e4..7e6).log_scale(), 0.0..top * 1.05)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .x_labels(3)
            .y_labels(5)
            .x_label_formatter(&|&entries| {
                if entries < 1e6 { format!("{}k", entries / 1e3) } else { format!("{}M", entries / 1e6) }
            })
            .y_label_formatter(&|ratio| format!("{ratio}"))
            .label_style(("sans-serif", 15))
            .x_desc("entries")
            .draw()?;
        for (points, colour) in lines {
            chart.draw_series(LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3))?;
        }
    }
    Ok(root.present()?)
}
