//! Laying out a report for people.

use serde_json::Value;

use crate::scene::brief;

/// Each fact on a line. An object's facts are indented, and a list of objects is a table.
pub(super) fn text(report: &Value) -> String {
    let Value::Object(facts) = report else { return inline(report) + "\n" };
    let mut out = String::new();
    for (key, value) in facts {
        let key = key.replace('_', " ");
        let block = match value {
            Value::Null => continue,
            Value::String(text) if text.is_empty() => continue,
            // A file of one entry has no list to show.
            Value::Array(names) if key == "entries" && names.len() == 1 => continue,
            Value::Object(_) => text(value),
            Value::Array(rows) if !rows.is_empty() && rows.iter().all(Value::is_object) => table(rows),
            _ => {
                out += &format!("{key}: {}\n", inline(value));
                continue;
            }
        };
        out += &format!("{key}:\n");
        out.extend(block.lines().map(|line| format!("  {line}\n")));
    }
    out
}

fn inline(value: &Value) -> String {
    let joined = |items: &mut dyn Iterator<Item = String>| items.collect::<Vec<_>>().join(", ");
    match value {
        Value::Null => "-".into(),
        Value::Bool(holds) => if *holds { "yes" } else { "no" }.into(),
        Value::Number(number) if number.is_f64() => brief(number.as_f64().unwrap_or_default()),
        Value::Number(number) => number.to_string(),
        Value::String(text) => text.clone(),
        Value::Array(items) if items.iter().all(Value::is_f64) => {
            format!("({})", joined(&mut items.iter().map(inline)))
        }
        Value::Array(items) => joined(&mut items.iter().map(inline)),
        Value::Object(facts) => {
            joined(&mut facts.iter().map(|(key, value)| format!("{key} {}", inline(value))))
        }
    }
}

fn table(rows: &[Value]) -> String {
    let mut keys: Vec<&String> = Vec::new();
    for key in rows.iter().filter_map(Value::as_object).flat_map(|row| row.keys()) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    let mut cells = vec![keys.iter().map(|key| key.replace('_', " ")).collect::<Vec<_>>()];
    cells.extend(rows.iter().map(|row| keys.iter().map(|key| inline(&row[key.as_str()])).collect()));
    let width = |column: usize| cells.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..keys.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded: String =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        format!("{}\n", padded.trim_end())
    };
    cells.iter().map(line).collect()
}
