//! Which lists are maps, by their shapes and their fields' names.

use super::item::{Item, Node};
use crate::formats::table::cells::Cell;
use crate::formats::table::heading::{self, Heading};
use crate::formats::table::unheaded::is_whole;

/// One map's numbers.
pub(super) struct Record {
    pub line: usize,
    /// A heading for each cell, or none.
    pub names: Vec<String>,
    pub cells: Vec<Cell>,
}

pub(super) fn cell(item: &Item) -> Cell {
    match &item.node {
        Node::Number(value) => (*value).into(),
        Node::Text(text) | Node::Unknown(text) => Cell::word(text),
        Node::List(_) => Cell::word("[…]"),
    }
}

fn cells(item: &Item) -> impl Iterator<Item = Cell> {
    item.values().into_iter().map(Cell::from)
}

impl Record {
    /// A matrix by rows, with `width` numbers in each, and then any translation.
    fn of_matrix(line: usize, dimensions: usize, width: usize, cells: impl Iterator<Item = Cell>) -> Self {
        let entries =
            (1..=dimensions).flat_map(|row| (1..=width).map(move |column| format!("a{row}{column}")));
        let count = dimensions * (dimensions + 1);
        let names = entries.chain((1..=dimensions).map(|axis| format!("b{axis}"))).take(count).collect();
        Self { line, names, cells: cells.take(count).collect() }
    }

    /// The map that a list is, if it is one.
    pub fn of(item: &Item) -> Option<Self> {
        let is_data = |item: &&Item| match (&item.node, Heading::of(&item.name)) {
            (Node::Text(_), heading) => heading.is_known(),
            (_, heading) => heading != Heading::Aside,
        };
        let is_map_list =
            |item: &&Item| ["map", "transform"].contains(&item.name.as_str()) && !item.children().is_empty();
        let members = item.children().iter().filter(|item| is_data(item) || is_map_list(item));
        let (lists, scalars): (Vec<&Item>, Vec<&Item>) =
            members.partition(|item| !item.children().is_empty());
        let (named, unnamed): (Vec<&Item>, Vec<&Item>) =
            scalars.into_iter().partition(|item| !item.name.is_empty());
        if unnamed.iter().any(|item| item.value().is_none()) {
            return None;
        }
        let known = named.iter().filter(|item| Heading::of(&item.name).is_known()).count();
        let mut record = Self { line: item.line, names: Vec::new(), cells: Vec::new() };
        match (&lists[..], unnamed.len()) {
            ([], 0) if known >= 4 || named.len() >= 6 => {}
            ([], count) if is_whole(count) => record.cells = unnamed.iter().map(|item| cell(item)).collect(),
            ([offset], 0)
                if known >= 2 && offset.shape() == Some(vec![2]) && heading::is_offset(&offset.name) =>
            {
                (record.names, record.cells) = (vec!["tx".into(), "ty".into()], cells(offset).collect());
            }
            ([_, ..], 0 | 1) => {
                record = Self::of_lists(item.line, &lists)?;
                unnamed.iter().try_for_each(|weight| record.add("p", weight))?;
            }
            _ => return None,
        }
        named.iter().try_for_each(|field| record.add(&field.name, field))?;
        Some(record)
    }

    /// After numbers that have no names, only a probability can come.
    fn add(&mut self, name: &str, item: &Item) -> Option<()> {
        if self.names.len() == self.cells.len() {
            self.names.push(name.into());
        } else if Heading::of(name) != Heading::Weight || self.cells.len() % 2 == 1 {
            return None;
        }
        self.cells.push(cell(item));
        Some(())
    }

    fn of_lists(line: usize, lists: &[&Item]) -> Option<Self> {
        if let [only] = lists {
            return Self::of(only);
        }
        let shapes: Vec<Vec<usize>> = lists.iter().map(|list| list.shape()).collect::<Option<_>>()?;
        let all = || lists.iter().flat_map(|list| cells(list));
        [2, 3].into_iter().find_map(|size| {
            let is_matrix = |at: usize| shapes[at] == [size, size] || shapes[at] == [size * size];
            let are_rows = |count: usize, width: usize| {
                shapes.len() == count && shapes.iter().all(|shape| *shape == [width])
            };
            let is_homogeneous = || {
                lists[size]
                    .numbers()
                    .split_last()
                    .is_some_and(|(last, rest)| *last == 1.0 && rest.iter().all(|it| *it == 0.0))
            };
            if shapes.len() == 2 && is_matrix(0) && shapes[1] == [size] || are_rows(size + 1, size) {
                Some(Self::of_matrix(line, size, size, all()))
            } else if shapes.len() == 2 && is_matrix(1) && shapes[0] == [size] {
                Some(Self::of_matrix(line, size, size, cells(lists[1]).chain(cells(lists[0]))))
            } else if are_rows(size, size + 1) || are_rows(size + 1, size + 1) && is_homogeneous() {
                Some(Self::of_matrix(line, size, size + 1, all()))
            } else {
                None
            }
        })
    }
}

/// The maps that values make if each is a matrix, a translation or a list of either, and they pair off.
pub(super) fn paired(values: &[&Item]) -> Option<Vec<Record>> {
    [2, 3].into_iter().find_map(|size| {
        let (mut matrices, mut offsets, mut is_stacked) = (Vec::<&Item>::new(), Vec::<&Item>::new(), false);
        for &value in values {
            let shape = value.shape()?;
            // The translations of two flat maps have the shape of a matrix.
            let are_offsets = is_stacked || heading::is_offset(&value.name);
            match &shape[..] {
                [height, width] if [*height, *width] == [size; 2] && !are_offsets => matrices.push(value),
                [length] if *length == size * size => matrices.push(value),
                [length] if *length == size => offsets.push(value),
                [_, width] if *width == size => offsets.extend(value.children()),
                [_, inner @ ..] if inner == [size, size] || inner == [size * size] => {
                    matrices.extend(value.children());
                    is_stacked = true;
                }
                _ => return None,
            }
        }
        let record = |(matrix, offset): (&&Item, &&Item)| {
            Record::of_matrix(matrix.line, size, size, cells(matrix).chain(cells(offset)))
        };
        (matrices.len() == offsets.len() && !matrices.is_empty())
            .then(|| matrices.iter().zip(&offsets).map(record).collect())
    })
}
