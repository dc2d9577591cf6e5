//! What the headings of a table mean together.

use super::heading::Heading;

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
