//! Functions of z = x + iy: flam3's variations 82 to 95.

use super::{Definition, define};

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("exp", &[], "exp(x)*cos(y), exp(x)*sin(y)"),
    // flam3 has no `base`; later programs added it, for the real part alone.
    define("log", &[("base", std::f64::consts::E)], "0.5/log(base)*log(r2), phi"),
    define("sin", &[], "sin(x)*cosh(y), cos(x)*sinh(y)"),
    define("cos", &[], "cos(x)*cosh(y), -sin(x)*sinh(y)"),
    define("tan", &[], "k = 1/(cos(2*x) + cosh(2*y)); k*sin(2*x), k*sinh(2*y)"),
    define("sec", &[], "k = 1/(cos(x)^2 + sinh(y)^2); k*cos(x)*cosh(y), k*sin(x)*sinh(y)"),
    define("csc", &[], "k = 1/(sin(x)^2 + sinh(y)^2); k*sin(x)*cosh(y), -k*cos(x)*sinh(y)"),
    define("cot", &[], "k = 1/(sin(x)^2 + sinh(y)^2); k*sin(x)*cos(x), -k*sinh(y)*cosh(y)"),
    define("sinh", &[], "sinh(x)*cos(y), cosh(x)*sin(y)"),
    define("cosh", &[], "cosh(x)*cos(y), sinh(x)*sin(y)"),
    define("tanh", &[], "k = 1/(cos(2*y) + cosh(2*x)); k*sinh(2*x), k*sin(2*y)"),
    define("sech", &[], "k = 1/(cos(y)^2 + sinh(x)^2); k*cos(y)*cosh(x), -k*sin(y)*sinh(x)"),
    define("csch", &[], "k = 1/(sin(y)^2 + sinh(x)^2); k*cos(y)*sinh(x), -k*sin(y)*cosh(x)"),
    // The conjugate of coth z.
    define("coth", &[], "k = 1/(sin(y)^2 + sinh(x)^2); k*sinh(x)*cosh(x), k*sin(y)*cos(y)"),
];
