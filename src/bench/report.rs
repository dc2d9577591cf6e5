//! The results as text, which is also Markdown.

pub(crate) use super::chart::svg;
use super::{Figure, Goal, ResultRow, Results};
use crate::base::words::counted;

/// A number to three significant digits.
pub(super) fn short(value: f64) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let decimals = (2.0 - value.abs().max(1e-3).log10().floor()).max(0.0) as usize;
    format!("{value:.decimals$}")
}

pub(crate) fn markdown(results: &Results) -> String {
    let machine = &results.machine;
    let mut text = format!(
        "# frond {} on {}\n\n- CPU: {}, {}\n",
        results.version,
        machine.system,
        machine.cpu,
        counted(machine.threads, "thread")
    );
    for (index, adapter) in machine.adapters.iter().enumerate() {
        let kind = if adapter.is_software { ". A software driver: it runs on the CPU" } else { "" };
        text +=
            &format!("- GPU {}: {}, {}, {}{kind}\n", index + 1, adapter.name, adapter.api, adapter.driver);
    }
    if !machine.has_flam3 {
        text += "- flam3-render is not on the PATH, so nothing is compared with it\n";
    }
    if results.scale != 1.0 {
        text += &format!(
            "- Sides are {} times their usual length, and targets are for the usual\n",
            results.scale
        );
    }
    text += "\nTimes are medians in milliseconds, with half the range of the runs. A kernel time with * is from the\n\
             device's timestamps. `differs` is in levels of 255, from the first picture of the same work.\n";
    let mut suites: Vec<_> =
        results.rows.iter().map(|row| row.suite).chain(results.figures.iter().map(|it| it.suite)).collect();
    suites.sort();
    suites.dedup();
    for suite in suites {
        text += &format!("\n## {suite}\n");
        let heads = [
            "work", "on", "whole", "±", "start", "read", "compile", "kernel", "readback", "encode", "MB",
            "differs",
        ];
        text +=
            &table(heads, results.rows.iter().filter(|row| row.suite == suite).map(measurement).collect());
        let figures = results.figures.iter().filter(|figure| figure.suite == suite);
        text += &table(["figure", "on", "value", "target"], figures.map(figure).collect());
    }
    text
}

fn measurement(row: &ResultRow) -> [String; 12] {
    let milliseconds = |seconds: f64| format!("{:.0}", 1e3 * seconds);
    let [start, read, compile, kernel, readback, encode] = row.phases.map_or_else(Default::default, |it| {
        [it.start_up, it.reading, it.compiling, it.kernel, it.readback, it.encoding].map(milliseconds)
    });
    let mark = if row.phases.is_some_and(|phases| phases.has_timestamps) { "*" } else { "" };
    let verdict = if row.is_wrong() { " WRONG" } else { "" };
    [
        row.work.clone(),
        row.device.clone(),
        milliseconds(row.time.median),
        if row.time.runs > 1 { format!("{:.0}%", 100.0 * row.time.spread()) } else { String::new() },
        start,
        read,
        compile,
        kernel + mark,
        readback,
        encode,
        row.peak_bytes.map_or(String::new(), |bytes| format!("{:.0}", bytes as f64 / 1e6)),
        row.agreement.map_or(String::new(), |agreement| format!("{:.1}{verdict}", agreement.difference)),
    ]
}

fn figure(figure: &Figure) -> [String; 4] {
    let verdict = if figure.is_met == Some(true) { "met" } else { "MISSED" };
    let target = match figure.target {
        Some(Goal::AtLeast(least)) => format!("at least {least}: {verdict}"),
        Some(Goal::AtMost(most)) => format!("at most {most}: {verdict}"),
        None => String::new(),
    };
    [figure.name.clone(), figure.device.clone(), short(figure.value) + figure.unit, target]
}

/// The first two columns are words, and the others numbers.
fn table<const N: usize>(heads: [&str; N], rows: Vec<[String; N]>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let rows: Vec<[String; N]> = [heads.map(String::from)]
        .into_iter()
        .chain(rows.into_iter().map(|row| row.map(|cell| cell.replace('|', "/"))))
        .collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).fold(2, usize::max));
    let line = |cell: &dyn Fn(usize, usize) -> String| {
        (0..N).map(|column| format!("| {} ", cell(column, widths[column]))).collect::<String>() + "|\n"
    };
    let of_row = |row: &[String; N]| {
        line(&|at, width| if at < 2 { format!("{:width$}", row[at]) } else { format!("{:>width$}", row[at]) })
    };
    let rule = line(&|at, width| "-".repeat(width - 1) + if at < 2 { "-" } else { ":" });
    format!("\n{}{rule}{}", of_row(&rows[0]), rows[1..].iter().map(of_row).collect::<String>())
}
