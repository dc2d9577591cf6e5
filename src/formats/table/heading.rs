//! What a heading says by itself, in any spelling.

use unicode_normalization::UnicodeNormalization;

use super::value::AngleUnit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Letter(char),
    /// `a12`, whose indices may count from 0 or 1.
    Entry(usize, usize),
    /// `b1`, likewise.
    Component(usize),
    /// Along an axis, from 0.
    Offset(usize),
    /// Of two scales or angles, the lower acts on x.
    Scale(usize),
    Angle(usize),
    Weight,
    /// The sum of the weights so far.
    Cumulative,
    /// Labels, notes, and what follows from the maps.
    Aside,
    Unknown,
}

const SCALES: &[&str] = &["scalings", "scaling", "scales", "scale", "ratio", "contraction"];
const ANGLES: &[&str] = &["rotations", "rotation", "rotate", "rot", "angles", "angle"];
const OFFSETS: &[&str] =
    &["translations", "translation", "translate", "trans", "offsets", "offset", "shifts", "shift", "move"];
const WEIGHTS: &[&str] = &["prob", "weight", "freq", "chance", "percent", "wahrsch", "gewicht", "вероятн"];

#[rustfmt::skip]
const ASIDES: &[&str] = &[
    "map", "maps", "set", "no", "nr", "num", "number", "id", "idx", "index", "row", "name", "label", "function", "func",
    "transform", "transformation", "rule", "note", "notes", "comment", "comments", "remark", "remarks", "description",
    "color", "colour", "colors", "colours", "det", "determinant", "area", "unnamed0",
];

/// In lower case, without Greek or subscripts.
fn folded(text: &str) -> String {
    let spelled = |character: char| match character {
        'θ' => "theta".into(),
        'φ' | 'ɸ' | 'ø' => "phi".into(),
        'ψ' => "psi".into(),
        'ƒ' => "f".into(),
        'δ' => "d".into(),
        other => other.to_string(),
    };
    text.replace(['º', '˚'], "°").nfkc().flat_map(char::to_lowercase).map(spelled).collect()
}

/// The words of a text, folded. A degree sign is one.
pub(super) fn words(text: &str) -> Vec<String> {
    let text = folded(text).replace('°', " ° ");
    text.split(|c: char| !c.is_alphanumeric() && c != '°')
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// The unit of angles that a text names.
pub(super) fn units(text: &str) -> Vec<AngleUnit> {
    words(text).iter().filter_map(|word| AngleUnit::named(word)).collect()
}

/// The axis that a suffix names.
fn axis(suffix: &str) -> Option<usize> {
    [["x", "1", "horizontal"], ["y", "2", "vertical"], ["z", "3", "depth"]]
        .iter()
        .position(|names| names.contains(&suffix))
}

/// Whether a name in code is that of a translation, or of a list of them.
pub(super) fn is_offset(name: &str) -> bool {
    let key = words(name).concat();
    let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
    OFFSETS.contains(&stem) || ["t", "v", "vectors", "bs", "ts"].contains(&stem)
}

impl Heading {
    pub fn of(text: &str) -> Self {
        let of_part = |part: &str| {
            let mut words = words(part);
            words.retain(|word| AngleUnit::named(word).is_none() && word != "in");
            let key = words.concat();
            // `a_i` is `a`, for each map i.
            let general =
                || Some(Self::of_key(key.strip_suffix(['i', 'j', 'k', 'n'])?)).filter(|it| it.is_known());
            Some(Self::of_key(&key)).filter(|heading| *heading != Self::Unknown).or_else(general)
        };
        let (before, within) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let percent = (text.trim() == "%").then_some(Self::Weight);
        of_part(text)
            .or_else(|| of_part(before))
            .or_else(|| of_part(within))
            .or(percent)
            .unwrap_or(Self::Unknown)
    }

    fn of_key(key: &str) -> Self {
        let digit = |c: char| c as usize - '0' as usize;
        match key.chars().collect::<Vec<_>>()[..] {
            ['p' | 'w'] | ['p', 'r'] | ['w', 't'] => return Self::Weight,
            [letter @ 'a'..='z'] => return Self::Letter(letter),
            ['a' | 'm' | 't', row @ '0'..='3', column @ '0'..='4'] => {
                return Self::Entry(digit(row), digit(column));
            }
            ['b' | 't' | 'v', index @ '0'..='3'] => return Self::Component(digit(index)),
            ['t' | 'd' | 'b', name @ 'x'..='z'] | [name @ 'x'..='z', '0'] => {
                return Self::Offset(name as usize - 'x' as usize);
            }
            ['r' | 's', 'x' | '1'] => return Self::Scale(0),
            ['r' | 's', 'y' | '2'] => return Self::Scale(1),
            _ => {}
        }
        let angle = key.strip_prefix("var").unwrap_or(key);
        if let Some(rank) = ["theta", "phi", "psi"].iter().position(|name| *name == angle) {
            Self::Angle(rank)
        } else if let Some(axis) = ["theta", "phi"].iter().find_map(|name| axis(angle.strip_prefix(name)?)) {
            Self::Angle(axis)
        } else if key.starts_with("cum") || key.contains("cumul") {
            Self::Cumulative
        } else if WEIGHTS.iter().any(|start| key.starts_with(start)) {
            Self::Weight
        } else if ASIDES.contains(&key) {
            Self::Aside
        } else {
            Self::of_phrase(key).unwrap_or(Self::Unknown)
        }
    }

    /// A word with an axis or a symbol before or after it, such as `x scale` or `rotation θ`.
    fn of_phrase(key: &str) -> Option<Self> {
        let rest =
            |names: &[&str]| names.iter().find_map(|name| key.strip_prefix(name).or(key.strip_suffix(name)));
        let rank = |rest: &str, symbols: &[&str]| {
            symbols.iter().position(|symbol| *symbol == rest).or(axis(rest).filter(|&axis| axis < 2))
        };
        let or_first = |rest: &str, symbols| {
            rank(rest, symbols).or(["", "factor", "angle"].contains(&rest).then_some(0))
        };
        (rest(SCALES).and_then(|rest| or_first(rest, &["r", "s"])).map(Self::Scale))
            .or_else(|| or_first(rest(ANGLES)?, &["theta", "phi", "psi"]).map(Self::Angle))
            .or_else(|| axis(rest(OFFSETS)?).or(rank(rest(OFFSETS)?, &["e", "f"])).map(Self::Offset))
    }

    /// Whether it may name one of a map's numbers.
    pub fn is_known(self) -> bool {
        !matches!(self, Self::Aside | Self::Unknown)
    }
}
