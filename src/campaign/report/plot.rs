//! Curves against n on a logarithmic scale, as SVG.

use crate::error::{Error, Result};
use plotters::coord::Shift;
use plotters::prelude::*;

/// Okabe and Ito's colours, which stay apart for readers with colour blindness, and three more.
const COLOURS: [RGBColor; 10] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(213, 94, 0),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
    RGBColor(136, 34, 85),
    RGBColor(153, 153, 51),
];
/// Outlines of markers, so that curves stay apart in grey too.
const MARKERS: [&[(i32, i32)]; 4] = [
    &[(-3, -3), (3, -3), (3, 3), (-3, 3)],
    &[(0, -5), (4, 3), (-4, 3)],
    &[(0, -5), (4, 0), (0, 5), (-4, 0)],
    &[(0, 5), (4, -3), (-4, -3)],
];
const PLOT_SIZE: (u32, u32) = (620, 440);
const FONT: &str = "sans-serif";

/// A named series of (n, value).
pub struct Curve {
    /// The name in the legend.
    pub name: String,
    /// The points, by ascending n.
    pub points: Vec<(u32, f64)>,
}

/// The plot, or `None` if there is no point to draw. A curve's place in the list sets its look.
pub fn draw(title: &str, label: &str, curves: &[Curve]) -> Result<Option<String>> {
    if points(curves).next().is_none() {
        return Ok(None);
    }
    let longest = curves.iter().map(|curve| curve.name.chars().count()).max().unwrap_or(0);
    let size =
        (PLOT_SIZE.0 + 60 + 8 * longest as u32, PLOT_SIZE.1.max(70 + 22 * curves.len() as u32));
    let mut svg = String::new();
    let drawn =
        render(&SVGBackend::with_string(&mut svg, size).into_drawing_area(), title, label, curves);
    drawn.map_err(|error| Error::System(format!("cannot draw a plot: {error}")))?;
    Ok(Some(svg))
}

/// The points of a curve that a logarithmic scale can show.
fn visible(curve: &Curve) -> impl Iterator<Item = (i32, f64)> + Clone {
    curve.points.iter().filter(|(_, value)| *value > 0.0).map(|&(n, value)| (n as i32, value))
}

fn points(curves: &[Curve]) -> impl Iterator<Item = (i32, f64)> {
    curves.iter().flat_map(visible)
}

fn render(
    root: &DrawingArea<SVGBackend<'_>, Shift>,
    title: &str,
    label: &str,
    curves: &[Curve],
) -> std::result::Result<(), Box<dyn std::error::Error>> {
    root.fill(&WHITE)?;
    let (plot, legend) = root.split_horizontally(PLOT_SIZE.0);
    let (first, last) =
        points(curves).fold((i32::MAX, 0), |(low, high), (n, _)| (low.min(n), high.max(n)));
    let (low, high) =
        points(curves).fold((f64::MAX, f64::MIN), |(low, high), (_, y)| (low.min(y), high.max(y)));
    let (ticks, plain) = ticks(low, high);
    let span = 0.999 * ticks[0]..1.001 * ticks[ticks.len() - 1];
    let mut chart = ChartBuilder::on(&plot)
        .caption(title, (FONT, 22))
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(62)
        .build_cartesian_2d(first - 1..last + 1, span.log_scale().with_key_points(ticks))?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(225, 225, 225))
        .label_style((FONT, 17))
        .x_desc("vertices n")
        .y_desc(label)
        .y_label_formatter(&|value| if plain { value.to_string() } else { power_of_ten(*value) })
        .draw()?;
    let mut row = 50;
    for (index, curve) in
        curves.iter().enumerate().filter(|(_, curve)| visible(curve).next().is_some())
    {
        let (colour, outline) = (COLOURS[index % COLOURS.len()], MARKERS[index % MARKERS.len()]);
        let marker = || Polygon::new(outline.to_vec(), colour.filled());
        chart.draw_series(LineSeries::new(visible(curve), colour.stroke_width(2)))?;
        chart.draw_series(visible(curve).map(|point| EmptyElement::at(point) + marker()))?;
        let line = PathElement::new([(-14, 0), (14, 0)], colour.stroke_width(2));
        legend.draw(
            &(EmptyElement::at((18, row))
                + line
                + marker()
                + Text::new(curve.name.clone(), (22, -6), (FONT, 17))),
        )?;
        row += 22;
    }
    Ok(root.present()?)
}

/// Ticks that enclose the values: the powers of ten, or for a narrow range the plain 1, 2, 5, 10, ...
fn ticks(low: f64, high: f64) -> (Vec<f64>, bool) {
    let plain = low >= 1.0 && high < 200.0 * low && high < 1e5;
    let steps: &[f64] = if plain { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let decades = low.log10().floor() as i32 - 1..=high.log10().floor() as i32 + 1;
    let all = Vec::from_iter(decades.flat_map(|e| steps.iter().map(move |s| s * 10f64.powi(e))));
    let first = all.iter().rposition(|&tick| tick <= low).unwrap_or(0);
    let last = all.iter().position(|&tick| tick > high).unwrap_or(all.len() - 1);
    (all[first..=last].to_vec(), plain)
}

fn power_of_ten(value: f64) -> String {
    let exponent = value.log10().round() as i32;
    let raise = |c: char| {
        c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    format!("10{}", exponent.to_string().chars().map(raise).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::ticks;

    #[test]
    fn ticks_enclose_the_values() {
        assert_eq!(ticks(13.0, 78.0), (vec![10.0, 20.0, 50.0, 100.0], true));
        assert_eq!(ticks(10.0, 10.0), (vec![10.0, 20.0], true));
        assert_eq!(ticks(3.0, 1000.0), (vec![1.0, 10.0, 100.0, 1000.0, 10000.0], false));
    }
}
