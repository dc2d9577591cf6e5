//! Functions of x + iy: flam3's variations 82 to 95, and Fractorium's forms of them.

use super::{Definition, define, find};
use crate::formula::variations::definition::FlatZ::Untouched;

/// The formula is in u and v, the parts of its argument. `turned` marks a sign that Fractorium has the other way.
const fn function(name: &'static str, text: &'static str) -> Definition {
    define(name, &[], text).using("u = x; v = y; turned(t) = t").z(Untouched)
}

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    function("exp", "exp(u)*cos(v), exp(u)*sin(v)"),
    // flam3 has no `base`; later programs added it, for the real part alone.
    define("log", &[("base", std::f64::consts::E)], "0.5/log(base)*log(r2), phi"),
    function("sin", "sin(u)*cosh(v), cos(u)*sinh(v)"),
    function("cos", "cos(u)*cosh(v), -sin(u)*sinh(v)"),
    function("tan", "k = 1/(cos(2*u) + cosh(2*v)); k*sin(2*u), k*sinh(2*v)"),
    function("sec", "k = 1/(cos(u)^2 + sinh(v)^2); k*cos(u)*cosh(v), k*sin(u)*sinh(v)"),
    function("csc", "k = 1/(sin(u)^2 + sinh(v)^2); k*sin(u)*cosh(v), turned(-k)*cos(u)*sinh(v)"),
    function("cot", "k = 1/(sin(u)^2 + sinh(v)^2); k*sin(u)*cos(u), turned(-k)*sinh(v)*cosh(v)"),
    function("sinh", "sinh(u)*cos(v), cosh(u)*sin(v)"),
    function("cosh", "cosh(u)*cos(v), sinh(u)*sin(v)"),
    function("tanh", "k = 1/(cos(2*v) + cosh(2*u)); k*sinh(2*u), k*sin(2*v)"),
    function("sech", "k = 1/(cos(v)^2 + sinh(u)^2); k*cos(v)*cosh(u), turned(-k)*sin(v)*sinh(u)"),
    function("csch", "k = 1/(sin(v)^2 + sinh(u)^2); k*cos(v)*sinh(u), turned(-k)*sin(v)*cosh(u)"),
    // The conjugate of coth.
    function("coth", "k = 1/(sin(v)^2 + sinh(u)^2); k*sinh(u)*cosh(u), k*sin(v)*cos(v)"),
];

/// Fractorium scales the argument.
macro_rules! scaled {
    ($name:literal, $scale:literal) => {
        find(ALL, $name).named(concat!($name, "_fractorium")).using(concat!(
            "scale = ",
            $scale,
            "; u = scale*x; v = scale*y; turned(t) = -t"
        ))
    };
}

#[rustfmt::skip]
pub(super) const OF_FRACTORIUM: &[Definition] = &[
    scaled!("sin", "pi/2"), scaled!("cos", "pi/2"), scaled!("tan", "pi/4"),
    scaled!("sec", "pi"), scaled!("csc", "pi/2"), scaled!("cot", "pi/4"),
    scaled!("sinh", "pi/4"), scaled!("cosh", "pi/2"), scaled!("tanh", "pi/4"),
    scaled!("sech", "pi/4"), scaled!("csch", "pi/4"), scaled!("coth", "pi/4"),
];
