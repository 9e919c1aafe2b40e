//! Two panels against the number of keys: the policies as solid lines, and the paper's bound as a dashed one.

use std::error::Error;

use plotters::prelude::*;

use crate::colours::{NAVY, RUST, SLATE};

type Curve = (&'static str, Vec<(f64, f64)>);

pub struct Panel {
    pub title: &'static str,
    pub top: f64,
    pub measured: [Curve; 2],
    pub bound: Curve,
}

pub fn draw(path: &str, panels: [Panel; 2]) -> Result<(), Box<dyn Error>> {
    let page = SVGBackend::new(path, (960, 440)).into_drawing_area();
    page.fill(&WHITE)?;
    let body = page.titled("Filling all n slots, with 2 log2 n choices", ("sans-serif", 21))?;
    for (area, Panel { title, top, measured, bound }) in body.split_evenly((1, 2)).iter().zip(panels) {
        let mut builder = ChartBuilder::on(area);
        builder.caption(title, ("sans-serif", 18)).margin(16).set_left_and_bottom_label_area_size(44);
        let mut chart = builder.build_cartesian_2d((50.0..4e5).log_scale(), 0.0..top)?;
        let (whole, font) = (|size: &f64| format!("{size}"), ("sans-serif", 15));
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(BLACK.mix(0.1)).label_style(font);
        mesh.x_label_formatter(&whole).x_desc("keys, n").draw()?;
        let sample = |colour: RGBColor| move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2));
        for ((name, points), (colour, radius)) in measured.into_iter().zip([(RUST, 5), (NAVY, 3)]) {
            let line = LineSeries::new(points, colour.filled().stroke_width(2)).point_size(radius);
            chart.draw_series(line)?.label(name).legend(sample(colour));
        }
        chart.draw_series(DashedLineSeries::new(bound.1, 6, 5, SLATE.into()))?.label(bound.0).legend(sample(SLATE));
        let mut legend = chart.configure_series_labels();
        legend.position(SeriesLabelPosition::UpperLeft).background_style(WHITE).label_font(font).draw()?;
    }
    Ok(page.present()?)
}
