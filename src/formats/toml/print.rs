//! Laying TOML out as a person would type it.

use toml::{Table, Value};

use crate::formats::name::is_unprintable;
use crate::geometry::Decimal;

/// Items on each line of a list too long for one.
const ITEMS_A_LINE: usize = 8;

/// Top-level tables and lists of tables get headers, and empty ones are left out.
pub(super) fn document(table: &Table) -> String {
    let (mut head, mut sections) = (String::new(), String::new());
    for (name, item) in table {
        match item {
            Value::Table(table) if table.is_empty() => {}
            Value::Table(table) => sections += &format!("\n[{}]\n{}", key(name), lines(table)),
            Value::Array(items) if items.iter().all(Value::is_table) => {
                for table in items.iter().filter_map(Value::as_table) {
                    // A layer's maps get headers too.
                    let mut table = table.clone();
                    let maps = (name == "layer").then(|| table.remove("map")).flatten();
                    sections += &format!("\n[[{}]]\n{}", key(name), lines(&table));
                    for map in maps.iter().filter_map(Value::as_array).flatten().filter_map(Value::as_table) {
                        sections += &format!("\n[[layer.map]]\n{}", lines(map));
                    }
                }
            }
            Value::String(text) if text.contains('\n') => {
                head += &format!("{} = {}\n", key(name), escaped(text))
            }
            _ => head += &format!("{}\n", pair((name, item))),
        }
    }
    head + &sections
}

fn lines(table: &Table) -> String {
    table.iter().map(|entry| pair(entry) + "\n").collect()
}

fn pair((name, item): (&String, &Value)) -> String {
    format!("{} = {}", key(name), value(item))
}

fn key(name: &str) -> String {
    let is_bare =
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    if is_bare { name.to_owned() } else { value(&Value::from(name)) }
}

fn value(item: &Value) -> String {
    match item {
        Value::Float(number) if number.is_finite() => Decimal::from_f64(*number).to_string(),
        Value::String(text) if text.contains(is_lost_in_text) => escaped(text),
        Value::Table(table) => format!("{{ {} }}", table.iter().map(pair).collect::<Vec<_>>().join(", ")),
        Value::Array(items) => {
            let items: Vec<String> = items.iter().map(value).collect();
            if items.len() <= 2 * ITEMS_A_LINE {
                return format!("[{}]", items.join(", "));
            }
            let rows: String =
                items.chunks(ITEMS_A_LINE).map(|row| format!("    {},\n", row.join(", "))).collect();
            format!("[\n{rows}]")
        }
        other => other.to_string(),
    }
}

/// A formula keeps its line breaks and tabs as they are.
fn is_lost_in_text(character: char) -> bool {
    is_unprintable(character) && !matches!(character, '\n' | '\t')
}

/// A string on one line, in printable characters.
fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' | '\n' | '\t' | '\r' => character.escape_default().to_string(),
        _ if is_unprintable(character) => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
