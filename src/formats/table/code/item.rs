//! A value in code: a number, or a list of them at any depth.

use crate::formats::table::value::Value;

#[derive(Clone, Debug)]
pub(super) enum Node {
    Number(Value),
    /// A string, which labels something.
    Text(String),
    /// Any other code, whose value frond cannot know.
    Unknown(String),
    List(Vec<Item>),
}

#[derive(Clone, Debug)]
pub(super) struct Item {
    /// Of the variable or the field, or empty.
    pub name: String,
    pub line: usize,
    pub node: Node,
}

impl Item {
    pub fn list(items: Vec<Self>) -> Self {
        Self {
            name: String::new(),
            line: items.first().map_or(0, |first| first.line),
            node: Node::List(items),
        }
    }

    pub fn children(&self) -> &[Self] {
        if let Node::List(items) = &self.node { items } else { &[] }
    }

    pub fn value(&self) -> Option<Value> {
        if let Node::Number(value) = self.node { Some(value) } else { None }
    }

    /// All its numbers, in order.
    pub fn values(&self) -> Vec<Value> {
        self.value().into_iter().chain(self.children().iter().flat_map(Self::values)).collect()
    }

    pub fn numbers(&self) -> Vec<f64> {
        self.values().iter().map(|value| value.number).collect()
    }

    /// The lengths of its axes, if it is a number or an array of them.
    pub fn shape(&self) -> Option<Vec<usize>> {
        let Some((first, rest)) = self.children().split_first() else {
            return self.value().map(|_| Vec::new());
        };
        let inner = first.shape()?;
        let is_even = rest.iter().all(|item| item.shape().as_ref() == Some(&inner));
        is_even.then(|| [rest.len() + 1].into_iter().chain(inner).collect())
    }

    /// The first code within it that is no number and no string.
    pub fn unknown(&self) -> Option<(usize, &str)> {
        match &self.node {
            Node::Unknown(code) => Some((self.line, code)),
            _ => self.children().iter().find_map(Self::unknown),
        }
    }

    /// Whether it is a list of nothing but strings.
    pub fn is_strings(&self) -> bool {
        !self.children().is_empty() && self.children().iter().all(|item| matches!(item.node, Node::Text(_)))
    }

    pub fn is_operator(&self) -> bool {
        matches!(&self.node, Node::Unknown(code) if !code.contains(char::is_alphanumeric))
    }

    /// Whether it is the point that a matrix acts on.
    pub fn is_point(&self) -> bool {
        let is_x = |item: &Self| matches!(&item.node, Node::Unknown(code) if code.starts_with(['x', 'X']));
        is_x(self) || self.children().first().is_some_and(is_x)
    }

    pub fn scale(&mut self, by: &impl Fn(f64) -> f64) {
        match &mut self.node {
            Node::Number(value) => value.number = by(value.number) + 0.0,
            Node::List(items) => items.iter_mut().for_each(|item| item.scale(by)),
            _ => {}
        }
    }

    /// Four or nine numbers in a row are a square matrix.
    pub fn transpose(&mut self) {
        let (width, is_flat) = match self.shape().as_deref() {
            Some(&[count @ (4 | 9)]) => (count.isqrt(), true),
            Some(&[_, width]) => (width, false),
            _ => return,
        };
        let numbers: Vec<&Self> = self
            .children()
            .iter()
            .flat_map(|it| if is_flat { std::slice::from_ref(it) } else { it.children() })
            .collect();
        let column =
            |at| Self::list(numbers.iter().skip(at).step_by(width).map(|&item| item.clone()).collect());
        self.node = Node::List((0..width).map(column).collect());
    }

    /// Makes it an error to use this list, to which `code` does something.
    pub fn spoil(&mut self, code: &str) {
        if let Node::List(items) = &mut self.node {
            items.push(Self { name: String::new(), line: self.line, node: Node::Unknown(code.into()) });
        }
    }
}
