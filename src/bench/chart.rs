//! The results as a bar chart.

use std::fmt::Write;

use quick_xml::escape::escape;

use super::report::short;
use super::{ResultRow, Results};

const COLORS: [&str; 6] = ["#9ecae1", "#3182bd", "#31a354", "#e6550d", "#756bb1", "#636363"];

/// In pixels: where the bars begin, how long the longest is, and how much room each has.
const LEFT: f64 = 330.0;
const LONGEST: f64 = 440.0;
const PITCH: f64 = 13.0;

/// One group of bars for each piece of work, each to its own scale. Lone bars share their suite's.
/// The solid part is the kernel.
pub(crate) fn svg(results: &Results) -> String {
    let mut devices: Vec<&str> = Vec::new();
    for row in &results.rows {
        if !devices.contains(&row.device.as_str()) {
            devices.push(&row.device);
        }
    }
    let color =
        |device: &str| COLORS[devices.iter().position(|it| *it == device).unwrap_or(0) % COLORS.len()];
    let mut body = String::new();
    let title = format!(
        "frond {}, {}: whole process, with the kernel's part solid",
        results.version, results.machine.cpu
    );
    let _ = writeln!(body, r#"<text x="12" y="22" font-size="14">{}</text>"#, escape(&title));
    for (index, device) in devices.iter().enumerate() {
        let (x, y) = (12 + 215 * (index % 4), 46 + 16 * (index / 4));
        let _ = writeln!(
            body,
            r#"<rect x="{x}" y="{}" width="10" height="10" fill="{}"/>"#,
            y - 9,
            color(device)
        );
        let _ = writeln!(body, r#"<text x="{}" y="{y}">{}</text>"#, x + 15, escape(*device));
    }
    let mut y = 46.0 + 16.0 * devices.len().div_ceil(4) as f64;
    for group in results.rows.chunk_by(|a: &ResultRow, b: &ResultRow| a.work == b.work) {
        let suite = results.rows.iter().filter(|row| group.len() == 1 && row.suite == group[0].suite);
        let scale = LONGEST / group.iter().chain(suite).map(|row| row.time.median).fold(1e-9, f64::max);
        let _ = writeln!(
            body,
            r#"<text x="{}" y="{}" text-anchor="end">{}</text>"#,
            LEFT - 8.0,
            y + 10.0,
            escape(&group[0].work)
        );
        for row in group {
            for (seconds, opacity) in [(row.time.median, 0.35), (row.kernel().min(row.time.median), 1.0)] {
                let (width, fill) = (seconds * scale, color(&row.device));
                let _ = writeln!(
                    body,
                    r#"<rect x="{LEFT}" y="{y}" width="{width:.1}" height="11" fill="{fill}" opacity="{opacity}"/>"#
                );
            }
            let (x, verdict) =
                (LEFT + row.time.median * scale + 5.0, if row.is_wrong() { ", WRONG" } else { "" });
            let _ = writeln!(
                body,
                r#"<text x="{x:.1}" y="{}">{} s{verdict}</text>"#,
                y + 10.0,
                short(row.time.median)
            );
            y += PITCH;
        }
        y += PITCH / 2.0;
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"880\" height=\"{:.0}\" font-family=\"sans-serif\" font-size=\"11\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n",
        y + PITCH
    )
}
