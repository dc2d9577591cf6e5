//! Depth of field: the camera's `blur`.

use serde::{Deserialize, Serialize};

use super::{evaluate, named};
use crate::base::error::{Result, invalid, suggestion};
use crate::formula::variations::{Variation, VariationSum, ZRule};
use crate::formula::{Builder, Parameters, Value};
use crate::geometry::{Affine2, Point};
use crate::scene::check_range;

/// The blur sets in over the outer four ninths of the sharp region.
const AROUND_POINT: &str = "
    away = ((x - focus_x)^2 + (y - focus_y)^2 + (z - focus_z)^2)^power
    t = clamp(1 + (away - sharp)*2.25/max(sharp, 1e-12), 0, 1)
    away*t^3*(10 + t*(6*t - 15))";

/// The draw that decides whether a point falls inside the rim is uniform below `fade`, so it also says how far.
const RADIUS: &str = "amount*defocus*min(random()/max(fade, 1e-12), 1)";

/// What puts a point out of focus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Defocus {
    /// Its distance before or behind the focus.
    #[default]
    Depth,
    /// Its distance behind the focus alone.
    Behind,
    /// Its distance from the focus in any direction.
    Distance,
}

/// A point is moved at random within its circle of confusion, whose radius is `amount` times its defocus.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DepthBlur {
    pub amount: f64,
    pub by: Option<Defocus>,
    /// In view space.
    pub focus: Option<Point<3>>,
    /// The power of the distance, for [`Defocus::Distance`].
    pub power: Option<f64>,
    /// The defocus up to which that kind leaves points nearly sharp.
    pub sharp: Option<f64>,
    /// With [a, b], the radius is multiplied by a·x² + b·y², so the camera's axis stays sharp.
    pub edges: Option<[f64; 2]>,
    /// The share of points that fall inside the rim, and not on it.
    pub fade: Option<f64>,
    /// The bokeh: a variation, which is given random points from −2 to 2. Without it, a circle.
    pub shape: Option<String>,
    #[serde(default, skip_serializing_if = "Parameters::is_empty")]
    pub parameters: Parameters,
    /// A factor on the bokeh's width.
    pub stretch: Option<f64>,
    /// Degrees by which it is then turned anticlockwise.
    pub angle: Option<f64>,
}

impl DepthBlur {
    fn variation(&self) -> Result<Option<Variation>> {
        let named = |name: &String| {
            Variation::named(name)
                .ok_or_else(|| invalid!("`shape` is no variation; {}", suggestion(name, Variation::names())))
        };
        self.shape.as_ref().map(named).transpose()
    }

    pub fn validate(&self) -> Result<()> {
        check_range("amount", Some(self.amount), 0.0..=1e30)?;
        check_range("fade", self.fade, 0.0..=1.0)?;
        let lists = [("focus", self.focus.map(Vec::from)), ("edges", self.edges.map(Vec::from))];
        let listed =
            lists.iter().flat_map(|(key, list)| list.iter().flatten().map(|value| (*key, Some(*value))));
        [("power", self.power), ("sharp", self.sharp), ("stretch", self.stretch), ("angle", self.angle)]
            .into_iter()
            .chain(listed)
            .chain(self.parameters.iter().map(|(name, value)| (name.as_str(), Some(*value))))
            .try_for_each(|(key, value)| check_range(key, value, -1e30..=1e30))?;
        let known: Vec<String> =
            self.variation()?.iter().flat_map(Variation::parameters).map(|(name, _)| name).collect();
        match self.parameters.keys().find(|name| !known.contains(name)) {
            Some(name) => Err(invalid!("its `shape` has no parameter `{name}`; remove that")),
            None => Ok(()),
        }
    }

    /// A random point of the bokeh, of size 1.
    fn bokeh(&self, builder: &mut Builder) -> [Value; 2] {
        let (point, up) = match self.variation().ok().flatten() {
            None => (evaluate(builder, "angle = tau*random(); cos(angle), sin(angle)", &[], &[]), 1.0),
            Some(variation) => {
                let start = evaluate(builder, "4*random() - 2, 4*random() - 2", &[], &[]);
                let sum = VariationSum {
                    terms: &[(variation, 1.0)],
                    parameters: &self.parameters,
                    affine: [1.0, 0.0, 0.0, 1.0, 0.0, 0.0].map(|number| builder.constant(number)),
                    z_rule: ZRule::Planar,
                };
                let start = builder.planar_state(start);
                let [x, y, _] = builder.variations(&sum, start).position;
                // For variations y points down.
                ([x, y], -1.0)
            }
        };
        if self.shape.is_none() && self.stretch.is_none() {
            return point;
        }
        let turn = Affine2::rotation(self.angle.unwrap_or(0.0).to_radians());
        let [[a, b], [c, d]] = Affine2::scale([self.stretch.unwrap_or(1.0), up]).then(&turn).linear;
        let coefficients = [a, b, c, d, 0.0, 0.0].map(|number| builder.parameter(number));
        builder.affine(coefficients, point)
    }

    /// Where a point of view space is moved to, across and up.
    pub(super) fn lower(&self, builder: &mut Builder, position: [Value; 3]) -> [Value; 2] {
        let ([x, y, z], [focus_x, focus_y, focus_z]) = (named(position), self.focus.unwrap_or_default());
        let text = match self.by.unwrap_or_default() {
            Defocus::Depth => "abs(z - focus_z)",
            Defocus::Behind => "max(focus_z - z, 0)",
            Defocus::Distance => AROUND_POINT,
        };
        let numbers = [
            ("focus_x", focus_x),
            ("focus_y", focus_y),
            ("focus_z", focus_z),
            ("power", self.power.unwrap_or(1.0) / 2.0),
            ("sharp", self.sharp.unwrap_or(0.0)),
        ];
        let [mut defocus] = evaluate(builder, text, &[x, y, z], &numbers);
        if let Some([a, b]) = self.edges {
            let values = [x, y, ("defocus", defocus)];
            [defocus] = evaluate(builder, "defocus*(a*x^2 + b*y^2)", &values, &[("a", a), ("b", b)]);
        }
        let numbers = [("amount", self.amount), ("fade", self.fade.unwrap_or(1.0))];
        let [radius] = evaluate(builder, RADIUS, &[("defocus", defocus)], &numbers);
        let [u, v] = self.bokeh(builder);
        evaluate(builder, "x + radius*u, y + radius*v", &[x, y, ("radius", radius), ("u", u), ("v", v)], &[])
    }
}
