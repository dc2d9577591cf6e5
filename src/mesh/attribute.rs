//! Values that a file attaches to each vertex or face, and that frond carries without knowing their meaning.

use std::fmt;

/// The type of a stored number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NumberType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

/// A number as its type stores it, in the low bytes.
pub(crate) type NumberBits = u64;

impl NumberType {
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// The number that starts `bytes`, which are little-endian.
    pub fn load(self, bytes: &[u8]) -> NumberBits {
        let mut wide = [0; 8];
        wide[..self.size()].copy_from_slice(&bytes[..self.size()]);
        u64::from_le_bytes(wide)
    }

    pub fn store(self, bits: NumberBits, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&bits.to_le_bytes()[..self.size()]);
    }

    pub fn decode(self, bits: NumberBits) -> f64 {
        match self {
            Self::I8 => (bits as i8).into(),
            Self::I16 => (bits as i16).into(),
            Self::I32 => (bits as i32).into(),
            Self::I64 => bits as i64 as f64,
            Self::U8 | Self::U16 | Self::U32 | Self::U64 => bits as f64,
            Self::F32 => f32::from_bits(bits as u32).into(),
            Self::F64 => f64::from_bits(bits),
        }
    }

    /// The nearest number of this type.
    pub fn encode(self, value: f64) -> NumberBits {
        match self {
            Self::I8 => (value.round() as i8 as u8).into(),
            Self::U8 => (value.round() as u8).into(),
            Self::I16 => (value.round() as i16 as u16).into(),
            Self::U16 => (value.round() as u16).into(),
            Self::I32 => (value.round() as i32 as u32).into(),
            Self::U32 => (value.round() as u32).into(),
            Self::I64 => value.round() as i64 as u64,
            Self::U64 => value.round() as u64,
            Self::F32 => (value as f32).to_bits().into(),
            Self::F64 => value.to_bits(),
        }
    }

    /// Prints the fewest digits that read back as the same number.
    pub fn display(self, bits: NumberBits) -> impl fmt::Display {
        fmt::from_fn(move |f| match self {
            Self::I64 => write!(f, "{}", bits as i64),
            Self::U64 => write!(f, "{bits}"),
            Self::F32 => write!(f, "{}", f32::from_bits(bits as u32)),
            _ => write!(f, "{}", self.decode(bits)),
        })
    }
}

/// How many numbers a vertex or a face has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arity {
    Fixed(usize),
    /// Any number, which the file stores in this type.
    List(NumberType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AttributeKind {
    /// The user's own, such as a scanner's confidence. It can go into another format.
    Custom,
    /// One that glTF defines, as the file has it, such as a second set of texture coordinates.
    Standard,
    /// The joints of a skin that move a vertex, and then as many weights.
    Influences,
}

/// A row of numbers for each vertex, or for each triangle.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Attribute {
    pub name: String,
    pub kind: AttributeKind,
    pub number_type: NumberType,
    pub arity: Arity,
    /// Little-endian.
    bytes: Vec<u8>,
    /// Where in `bytes` each list ends.
    ends: Vec<usize>,
}

impl Attribute {
    pub fn new(name: &str, kind: AttributeKind, number_type: NumberType, arity: Arity) -> Self {
        Self { name: name.to_owned(), kind, number_type, arity, bytes: Vec::new(), ends: Vec::new() }
    }

    pub fn memory(&self) -> usize {
        self.bytes.len() + size_of_val(&self.ends[..])
    }

    fn span(&self, row: usize) -> std::ops::Range<usize> {
        match self.arity {
            Arity::Fixed(count) => {
                let stride = count * self.number_type.size();
                row * stride..(row + 1) * stride
            }
            Arity::List(_) => row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row],
        }
    }

    pub fn bits(&self, row: usize) -> impl ExactSizeIterator<Item = NumberBits> + Clone {
        let number_type = self.number_type;
        self.bytes[self.span(row)].chunks_exact(number_type.size()).map(move |bytes| number_type.load(bytes))
    }

    pub fn values(&self, row: usize) -> impl ExactSizeIterator<Item = f64> + Clone {
        self.bits(row).map(|bits| self.number_type.decode(bits))
    }

    /// The first numbers of a row, and zeros for those that it lacks.
    pub fn vector<const N: usize>(&self, row: usize) -> [f64; N] {
        let mut values = self.values(row);
        std::array::from_fn(|_| values.next().unwrap_or(0.0))
    }

    fn end_row(&mut self) {
        if matches!(self.arity, Arity::List(_)) {
            self.ends.push(self.bytes.len());
        }
    }

    pub fn push_bits(&mut self, row: impl IntoIterator<Item = NumberBits>) {
        row.into_iter().for_each(|bits| self.number_type.store(bits, &mut self.bytes));
        self.end_row();
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = f64>) {
        let number_type = self.number_type;
        self.push_bits(row.into_iter().map(|value| number_type.encode(value)));
    }

    /// Adds rows of zeros, or empty lists, until there are `rows`.
    pub fn pad(&mut self, rows: usize) {
        match self.arity {
            Arity::Fixed(count) => self.bytes.resize(rows * count * self.number_type.size(), 0),
            Arity::List(_) => self.ends.resize(rows, self.bytes.len()),
        }
    }

    /// Adds the row of an edge's midpoint. Floats are averaged. Whole numbers and lists may be labels, so they
    /// are those of one end. Which end is which makes no difference, so the two sides of a seam agree.
    pub(super) fn push_midpoint(&mut self, ends: [usize; 2]) {
        if self.kind == AttributeKind::Influences {
            let [a, b] = ends.map(|row| self.values(row).collect::<Vec<_>>());
            self.push(merged_influences(&a, &b));
        } else if self.number_type.is_float() && matches!(self.arity, Arity::Fixed(_)) {
            let ([a, b], number_type) = (ends.map(|row| self.span(row)), self.number_type);
            for places in a.zip(b).step_by(number_type.size()) {
                let [a, b] =
                    [places.0, places.1].map(|at| number_type.decode(number_type.load(&self.bytes[at..])));
                number_type.store(number_type.encode(0.5 * a + 0.5 * b), &mut self.bytes);
            }
        } else {
            let [a, b] = ends.map(|row| self.span(row));
            self.bytes.extend_from_within(if self.bytes[a.clone()] <= self.bytes[b.clone()] { a } else { b });
            self.end_row();
        }
    }

    /// The given rows, in that order.
    pub fn select(&self, rows: impl Iterator<Item = usize>) -> Self {
        let mut selected = Self::new(&self.name, self.kind, self.number_type, self.arity);
        for row in rows {
            selected.bytes.extend_from_slice(&self.bytes[self.span(row)]);
            selected.end_row();
        }
        selected
    }
}

/// The heaviest joints of two vertices together, as many as one has, with weights that sum to 1.
fn merged_influences(a: &[f64], b: &[f64]) -> Vec<f64> {
    let (count, mut joints) = (a.len() / 2, Vec::<[f64; 2]>::new());
    let pairs = [a, b].into_iter().flat_map(|row| row.iter().zip(&row[count..]));
    for (&joint, &weight) in pairs.filter(|(_, weight)| **weight > 0.0) {
        match joints.iter_mut().find(|known| known[0] == joint) {
            Some(known) => known[1] += weight,
            None => joints.push([joint, weight]),
        }
    }
    joints.sort_by(|a, b| b[1].total_cmp(&a[1]).then(a[0].total_cmp(&b[0])));
    joints.resize(count, [0.0; 2]);
    let total = joints.iter().map(|[_, weight]| weight).sum::<f64>().max(f64::MIN_POSITIVE);
    joints.iter().map(|[joint, _]| *joint).chain(joints.iter().map(|[_, weight]| weight / total)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_midpoint_is_the_same_from_either_end() {
        let midpoint = |kind, number_type, arity, rows: [&[f64]; 2]| {
            let mut attribute = Attribute::new("a", kind, number_type, arity);
            rows.iter().for_each(|row| attribute.push(row.iter().copied()));
            [[0, 1], [1, 0]].into_iter().for_each(|ends| attribute.push_midpoint(ends));
            assert!(attribute.bits(2).eq(attribute.bits(3)));
            attribute.values(2).collect::<Vec<_>>()
        };
        let (custom, list) = (AttributeKind::Custom, Arity::List(NumberType::U8));
        assert_eq!(
            midpoint(custom, NumberType::F64, Arity::Fixed(2), [&[1.0, 4.0], &[2.0, 8.0]]),
            [1.5, 6.0]
        );
        assert_eq!(midpoint(custom, NumberType::I16, Arity::Fixed(1), [&[9.0], &[3.0]]), [3.0]);
        assert_eq!(midpoint(custom, NumberType::U8, list, [&[7.0], &[2.0, 5.0]]), [2.0, 5.0]);
        let rows: [&[f64]; 2] = [&[1.0, 2.0, 0.875, 0.125], &[3.0, 1.0, 0.75, 0.25]];
        assert_eq!(
            midpoint(AttributeKind::Influences, NumberType::F64, Arity::Fixed(4), rows),
            [1.0, 3.0, 0.6, 0.4]
        );
    }
}
