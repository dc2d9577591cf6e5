//! What the headings of a table mean, each alone and all together.

use unicode_normalization::UnicodeNormalization;

use super::value::AngleUnit;

/// What a heading says by itself.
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

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// By its place in Fractint's order.
    Coefficient(usize),
    Scale(usize),
    Angle(usize),
    Weight,
    Cumulative,
    Aside,
    Unknown,
}

/// The letters of a flat map's coefficients, in Fractint's order.
pub(super) type Letters = [char; 6];

pub(super) const USUAL_LETTERS: Letters = ['a', 'b', 'c', 'd', 'e', 'f'];

/// A header that gives a whole map.
#[derive(Clone, Debug)]
pub(super) struct Meaning {
    pub roles: Vec<Role>,
    pub dimensions: usize,
}

/// Why a header gives no map.
pub(super) enum Fault {
    /// The heading at this index says what an earlier one does.
    Repeated(usize),
    Incomplete,
}

impl Meaning {
    /// A first heading that clashes with the rest, as in `f a b c d e f`, is that of the labels.
    pub fn of(names: &[String], letters: Letters) -> Result<Self, Fault> {
        let mut headings: Vec<Heading> = names.iter().map(|name| Heading::of(name)).collect();
        Self::of_all(&headings, letters).or_else(|fault| {
            let first = headings.iter().position(|heading| heading.is_known()).ok_or(Fault::Incomplete)?;
            headings[first] = Heading::Unknown;
            Self::of_all(&headings, letters).map_err(|_| fault)
        })
    }

    fn of_all(headings: &[Heading], letters: Letters) -> Result<Self, Fault> {
        let has = |heading| headings.contains(&heading);
        let mut alphabet: Vec<char> = ('a'..='z').filter(|&letter| has(Heading::Letter(letter))).collect();
        alphabet.truncate(if ('a'..='h').all(|letter| alphabet.contains(&letter)) { 12 } else { 0 });
        let base = usize::from(!has(Heading::Entry(0, 0)));
        let first_component = usize::from(!has(Heading::Component(0)));
        let dimensions = if !alphabet.is_empty() || has(Heading::Entry(base + 2, base + 2)) { 3 } else { 2 };
        let offset =
            |axis: usize| (axis < dimensions).then(|| Role::Coefficient(dimensions * dimensions + axis));
        let role = |heading: &Heading| match *heading {
            Heading::Letter(letter) if !alphabet.is_empty() => {
                alphabet.iter().position(|&it| it == letter).map(Role::Coefficient)
            }
            Heading::Letter('h' | 'x') => offset(0),
            Heading::Letter('k' | 'y') => offset(1),
            Heading::Letter('z') => offset(2),
            Heading::Letter('r') => Some(Role::Scale(0)),
            Heading::Letter('s') => Some(Role::Scale(1)),
            Heading::Letter(letter) => letters.iter().position(|&it| it == letter).map(Role::Coefficient),
            Heading::Entry(row, column) => match (row.checked_sub(base)?, column.checked_sub(base)?) {
                (row, column) if column == dimensions => offset(row),
                (row, column) => {
                    (row.max(column) < dimensions).then_some(Role::Coefficient(row * dimensions + column))
                }
            },
            Heading::Component(index) => offset(index.checked_sub(first_component)?),
            Heading::Offset(axis) => offset(axis),
            Heading::Scale(rank) => Some(Role::Scale(rank)),
            Heading::Angle(rank) => Some(Role::Angle(rank)),
            Heading::Weight => Some(Role::Weight),
            Heading::Cumulative if has(Heading::Weight) => Some(Role::Aside),
            Heading::Cumulative => Some(Role::Cumulative),
            Heading::Aside => Some(Role::Aside),
            Heading::Unknown => None,
        };
        let roles = headings.iter().map(|heading| role(heading).unwrap_or(Role::Unknown)).collect();
        Self { roles, dimensions }.completed()
    }

    /// Settles which of the two ways of giving a matrix is meant, and checks that nothing is missing.
    fn completed(mut self) -> Result<Self, Fault> {
        let entries = self.dimensions * self.dimensions;
        let has_all = |roles: &[Role], places: std::ops::Range<usize>| {
            places.map(Role::Coefficient).all(|it| roles.contains(&it))
        };
        let has_matrix = has_all(&self.roles, 0..entries);
        for role in &mut self.roles {
            match *role {
                Role::Scale(_) | Role::Angle(_) if has_matrix => *role = Role::Unknown,
                Role::Coefficient(place) if place < entries && !has_matrix => return Err(Fault::Incomplete),
                _ => {}
            }
        }
        let mut seen = Vec::new();
        for (at, role) in self.roles.iter().enumerate().filter(|(_, role)| role.is_read()) {
            if seen.contains(role)
                || matches!(role, Role::Angle(_))
                    && seen.iter().filter(|it| matches!(it, Role::Angle(_))).count() == 2
            {
                return Err(Fault::Repeated(at));
            }
            seen.push(*role);
        }
        let is_whole =
            (has_matrix || self.is_polar()) && has_all(&self.roles, entries..entries + self.dimensions);
        if is_whole { Ok(self) } else { Err(Fault::Incomplete) }
    }

    /// Whether the matrix is given by scales and angles.
    pub fn is_polar(&self) -> bool {
        self.roles.iter().any(|role| matches!(role, Role::Scale(_)))
    }

    pub fn has_weights(&self) -> bool {
        self.roles.iter().any(|role| matches!(role, Role::Weight | Role::Cumulative))
    }
}

impl Role {
    pub fn is_read(self) -> bool {
        !matches!(self, Self::Aside | Self::Unknown)
    }
}
