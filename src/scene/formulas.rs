//! A map's own formulas.

use crate::formula::{Builder, Diagnostic, Formula, Scope, Value};
use crate::geometry::Point;

const AXES: [&str; 3] = ["x", "y", "z"];
/// What leads from the point to the anchor.
const TOWARDS: [&str; 3] = ["p", "q", "r"];
/// Where the map puts the point.
const PLACED: [&str; 3] = ["new_x", "new_y", "new_z"];

/// Formulas as they were typed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Formulas {
    /// With it, `p` and `q` lead from the point to the anchor.
    pub anchor: Option<Point<2>>,
    /// With it, so does `r`.
    pub anchor_z: Option<f64>,
    /// Intermediate values for all the others. May be empty.
    pub define: String,
    pub x: String,
    pub y: String,
    /// With it, all can read `z`.
    pub z: Option<String>,
    /// The point's place in the palette.
    pub new_color: Option<String>,
    /// Holds where the point is not plotted.
    pub hide: Option<String>,
}

/// A mistake, with the key of the formula that holds it.
pub(crate) type KeyedDiagnostic = (&'static str, Diagnostic);

pub(super) struct ParsedFormulas {
    define: Formula,
    /// x and y, and z if it has one.
    axes: Vec<Formula>,
    new_color: Option<Formula>,
    hide: Option<Formula>,
}

impl Formulas {
    /// Whether they are more than a map of the plane.
    pub fn has_extras(&self) -> bool {
        self.z.is_some() || self.new_color.is_some() || self.hide.is_some()
    }

    /// Whether any has `name = …`.
    fn defines(&self, name: &str) -> bool {
        let extras = [&self.z, &self.new_color, &self.hide].into_iter().flatten();
        [&self.define, &self.x, &self.y].into_iter().chain(extras).any(|text| {
            text.match_indices(name).any(|(at, _)| {
                let after = text[at + name.len()..].trim_start();
                let is_whole =
                    !text[..at].ends_with(|letter: char| letter.is_alphanumeric() || letter == '_');
                is_whole && after.starts_with('=') && !after.starts_with("==")
            })
        })
    }

    pub(super) fn parse<'a>(
        &self,
        parameters: impl Iterator<Item = &'a String>,
    ) -> Result<ParsedFormulas, KeyedDiagnostic> {
        let mut names = AXES[..2 + usize::from(self.z.is_some())].to_vec();
        names.extend(self.anchor.iter().flat_map(|_| &TOWARDS[..2]));
        // These are common names, so a scene's own come first.
        let offered = [(self.anchor_z.is_some(), "r"), (self.has_extras(), "color")];
        names.extend(
            offered.iter().filter(|(is_on, name)| *is_on && !self.defines(name)).map(|(_, name)| name),
        );
        names.extend(parameters.map(String::as_str));
        let define =
            Formula::parse_results(&self.define, &names, 0).map_err(|diagnostic| ("define", diagnostic))?;
        let parse = |key, text: &String, names: &[&str]| {
            define.parse_next(text, names, 1..=1).map_err(|diagnostic| (key, diagnostic))
        };
        let texts = AXES.into_iter().zip([&self.x, &self.y].into_iter().chain(&self.z));
        let axes = texts.map(|(key, text)| parse(key, text, &names)).collect::<Result<_, _>>()?;
        names.extend(PLACED.into_iter().filter(|name| !self.defines(name)));
        let [new_color, hide] = [("new_color", &self.new_color), ("hide", &self.hide)]
            .map(|(key, text)| text.as_ref().map(|text| parse(key, text, &names)).transpose());
        Ok(ParsedFormulas { new_color: new_color?, hide: hide?, axes, define })
    }

    /// What they know of a point. Parameters are added after these, and so hide them.
    pub(super) fn given(&self, builder: &mut Builder, position: [Value; 3], color: Value) -> Scope<'static> {
        let mut scope: Scope = AXES.into_iter().zip(position).chain([("color", color)]).collect();
        for (axis, place) in self.anchor.into_iter().flatten().chain(self.anchor_z).enumerate() {
            let place = builder.parameter(place);
            scope.push((TOWARDS[axis], builder.difference(place, position[axis])));
        }
        scope
    }
}

impl ParsedFormulas {
    /// Adds the definitions to `scope`, and gives the image of a point.
    pub fn lower_position<'a>(
        &'a self,
        builder: &mut Builder,
        scope: &mut Scope<'a>,
        mut position: [Value; 3],
    ) -> [Value; 3] {
        builder.lower(&self.define, scope);
        for (value, formula) in position.iter_mut().zip(&self.axes) {
            *value = builder.lower(formula, &mut scope.clone())[0];
        }
        position
    }

    /// `new_color` and `hide`, for a point that has been put at `placed`.
    pub fn lower_look(&self, builder: &mut Builder, scope: &Scope, placed: [Value; 3]) -> [Option<Value>; 2] {
        [&self.new_color, &self.hide].map(|formula| {
            let mut scope: Scope = PLACED.into_iter().zip(placed).chain(scope.iter().copied()).collect();
            Some(builder.lower(formula.as_ref()?, &mut scope)[0])
        })
    }
}
