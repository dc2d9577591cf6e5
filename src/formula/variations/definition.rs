//! How a variation is written: a formula, its parameters, and where programs differ about them.
//!
//! The formula gives x and y, and z too unless the variation is flat. y points *down*, as in a flame file.
//! Besides its parameters, it can use:
//!
//! | Name | Meaning |
//! |---|---|
//! | `x`, `y`, `z` | the point after the map's affine part and the variations that act before this one |
//! | `r`, `r2` | the distance of (x, y) from the origin, and the square of that |
//! | `phi`, `theta` | its angle from the x axis, and from the y axis |
//! | `w` | the variation's weight |
//! | `color`, `is_hidden` | the point's place in the palette, and whether it is hidden |
//! | `sum_x`, `sum_y`, `sum_z` | what the earlier terms add up to: 0 before the sum, and the point after it |
//! | `entry_x`, `entry_y`, `entry_z` | the point that the terms of the sum see, even after the sum |
//! | `is_pre`, `is_summed`, `is_post` | when it acts |
//! | `skew`, `stretch`, `shift_x`, `shift_y` | b, d, e and f of the affine part |
//! | `affine_a`, `affine_c` | its other two coefficients |
//! | `eps`, `nonzero(v)` | 1e-10, and v or else that; they keep divisors from 0 |
//! | `bell()` | the sum of four uniform numbers less 2, which stands in for a normal one |
//! | `rgb(red, green, blue)` | a value for `paint`, from channels of 0 to 1 |
//!
//! A parameter that has one of these names, or starts with a digit, is `own_` and its name.
//! The formula does more by defining any of these:
//!
//! | Name | Effect |
//! |---|---|
//! | `new_color` | the point's place in the palette |
//! | `hide` | 1 hides the point, and 0 shows it again |
//! | `paint` | a colour in place of the palette's, or −1 for none |
//! | `kept_x`, `kept_y`, `kept_z` | what its results are added to, in place of the earlier terms |
//! | `passed_x`, `passed_y`, `passed_z` | the point that the later terms see, if it is a term of the sum |

/// The z of a variation whose formula gives none, unless its map's `preserve_z` decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FlatZ {
    /// The point's z times the weight.
    Scaled,
    /// The point's z.
    Plain,
    /// It adds nothing to a sum, and before or after the sum it leaves z as it is.
    Untouched,
}

/// Short names, with defaults.
pub(super) type ParameterList = &'static [(&'static str, f64)];

/// Where frond's variation is not quite its author's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Caveat {
    /// A formula in the parameters.
    pub condition: &'static str,
    /// Follows the variation's name in a warning.
    pub text: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Definition {
    /// One that ends in `_fractorium` or `_jwildfire` is what that program means by the rest of the name.
    pub name: &'static str,
    /// In a scene a parameter is `variation_name`.
    pub parameters: ParameterList,
    /// Definitions that several variations share, which come before `text`.
    pub prelude: &'static str,
    pub text: &'static str,
    /// Whether the results hold the weight already. Otherwise they are multiplied by it.
    pub is_weighted: bool,
    /// Whether, before or after the sum, it is added to the point and does not replace it.
    pub is_blur: bool,
    pub flat_z: FlatZ,
    /// Whether a flat one hands on z under `preserve_z`, as nearly all do.
    pub can_preserve_z: bool,
    /// Parameters that are part of the code while they are whole numbers, so that a mode costs nothing in
    /// the other modes, and a count ends a loop.
    pub switches: &'static [&'static str],
    /// What Fractorium and JWildfire take for a parameter that a file leaves out, if not the default.
    pub fractorium_defaults: ParameterList,
    pub jwildfire_defaults: ParameterList,
    /// Short names that parameters have in JWildfire's files, each with the one here.
    pub jwildfire_names: &'static [(&'static str, &'static str)],
    pub caveat: Option<Caveat>,
    /// How many times as bright its paints are as a palette's colours of the same levels.
    pub paint_gain: f64,
}

pub(super) const fn define(name: &'static str, parameters: ParameterList, text: &'static str) -> Definition {
    Definition {
        name,
        parameters,
        prelude: "",
        text,
        is_weighted: false,
        is_blur: false,
        flat_z: FlatZ::Scaled,
        can_preserve_z: true,
        switches: &[],
        fractorium_defaults: &[],
        jwildfire_defaults: &[],
        jwildfire_names: &[],
        caveat: None,
        paint_gain: 1.0,
    }
}

/// One that leaves z alone.
pub(super) const fn flat(name: &'static str, parameters: ParameterList, text: &'static str) -> Definition {
    define(name, parameters, text).z(FlatZ::Untouched)
}

impl Definition {
    /// The same under another name.
    pub const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub const fn using(self, prelude: &'static str) -> Self {
        Self { prelude, ..self }
    }

    pub const fn weighted(self) -> Self {
        Self { is_weighted: true, ..self }
    }

    pub const fn blur(self) -> Self {
        Self { is_blur: true, ..self }
    }

    pub const fn z(self, flat_z: FlatZ) -> Self {
        Self { flat_z, ..self }
    }

    pub const fn never_preserving_z(self) -> Self {
        Self { can_preserve_z: false, ..self }
    }

    pub const fn switches(self, switches: &'static [&'static str]) -> Self {
        Self { switches, ..self }
    }

    pub const fn fractorium_defaults(self, fractorium_defaults: ParameterList) -> Self {
        Self { fractorium_defaults, ..self }
    }

    pub const fn jwildfire_defaults(self, jwildfire_defaults: ParameterList) -> Self {
        Self { jwildfire_defaults, ..self }
    }

    pub const fn jwildfire_names(self, jwildfire_names: &'static [(&'static str, &'static str)]) -> Self {
        Self { jwildfire_names, ..self }
    }

    pub const fn paint_gain(self, paint_gain: f64) -> Self {
        Self { paint_gain, ..self }
    }

    pub const fn caveat(self, condition: &'static str, text: &'static str) -> Self {
        Self { caveat: Some(Caveat { condition, text }), ..self }
    }
}
