//! Motions of Poincaré's disc and ball, most of them for tilings in which q polygons of p sides meet at a corner.

use super::super::definition::ParameterList;
use super::complex_arithmetic::{planar, prelude};
use super::{Definition, define};

/// Given `sides` and `meeting`: `step` is how far from the origin the next tile's centre is, or 1 if the tiling
/// is not hyperbolic. `slid_x` and `slid_y` are the translation of the disc that takes the origin to (u, v).
macro_rules! tiling {
    ($text:expr) => {
        prelude!(
            $text,
            "both = cos(tau/nonzero(sides)) + cos(tau/nonzero(meeting))
            step = both > 0 ? sqrt(both/(1 + cos(tau/nonzero(meeting)))) : 1
            slid_x(u, v) = over_re(x + u, y + v, 1 + u*x + v*y, u*y - v*x)
            slid_y(u, v) = over_im(x + u, y + v, 1 + u*x + v*y, u*y - v*x)"
        )
    };
}

/// The text gives the point (u, v, t) to which the origin goes, and the point's squared length `norm`.
macro_rules! slid_in_ball {
    ($text:literal, $results:literal) => {
        concat!(
            $text,
            "\nfar = u^2 + v^2 + t^2; along = 1 + 2*(u*x + v*y + t*z); k = 1/nonzero(along + far*norm)
            slid(own, goal) = k*((1 - far)*own + (along + norm)*goal)\n",
            $results
        )
    };
}

macro_rules! whole_tiling {
    () => {
        "sides = max(round(p), 3); meeting = max(round(q), 3)"
    };
}

const ANY_TILING: &str = tiling!("sides = p; meeting = q");
const WHOLE_TILING: &str = tiling!(whole_tiling!());
const TILING: ParameterList = &[("p", 3.0), ("q", 7.0)];
const TILING_AND_SIDE: ParameterList = &[("p", 3.0), ("q", 7.0), ("n", 0.0)];

macro_rules! across_side {
    ($angle:literal) => {
        concat!("angle = ", $angle, "; u = step*cos(angle); v = -step*sin(angle); slid_x(u, v), slid_y(u, v)")
    };
}

const HYPERTILE1: Definition = planar("hypertile1", TILING, across_side!("any_turn(sides)"));

#[rustfmt::skip]
const HYPERTILE2: Definition = planar("hypertile2", TILING, "u = slid_x(step, 0); v = slid_y(step, 0)
    angle = any_turn(sides); u*cos(angle) + v*sin(angle), v*cos(angle) - u*sin(angle)");

#[rustfmt::skip]
const HYPERTILE_3D: Definition = define("hypertile3D", TILING_AND_SIDE,
    slid_in_ball!("u = step*cos(tau*side/sides); v = -step*sin(tau*side/sides); t = 0", "slid(x, u), slid(y, v), slid(z, t)"));

/// An inversion, a shift and another inversion.
macro_rules! hypershift {
    ($text:literal) => {
        concat!(
            "k = w*(1 - shift^2)/nonzero((1 + shift*x)^2 + (shift*y)^2); u = k*(x + shift*r2) + shift\n",
            $text
        )
    };
}

/// The same, scaled to fit a tiling and turned to one of its corners.
macro_rules! hypershift2 {
    ($text:literal) => {
        concat!(
            $text,
            "\ngap = cos(pi/sides + pi/meeting)/sqrt(cos(pi/sides)^2 - sin(pi/meeting)^2)
            ratio = cos(pi/sides)/sin(pi/meeting); size = (ratio - 1)/sqrt(ratio^2 - 1)
            k = w*(1 - gap^2)*size/nonzero((1 + gap*size*x)^2 + (gap*size*y)^2)
            u = k*(x + gap*size*r2) + gap; v = k*y; angle = pi/sides*(2*floor(sides*random()) + 1)
            u*cos(angle) - v*sin(angle), u*sin(angle) + v*cos(angle), k*size*r2*z"
        )
    };
}

/// Throws away the terms before this one.
const ALONE: &str = "kept_x = 0; kept_y = 0; kept_z = 0";

/// Slides the point round an arc that meets the unit circle squarely and is centred on the x axis.
/// The arc subtends twice `half` there. A point outside the circle moves as its inverse does.
#[rustfmt::skip]
const ORTHO: Definition = planar("ortho", &[("in", 0.0), ("out", 0.0)],
    "s = max(2*abs(x)/(1 + r2), eps); c = hypot(1 - r2, 2*y)/(1 + r2); half = atan2(s, c); near = s/max(r2, 1)
    angle = fmod(atan2(near*y, 1 - near*abs(x)) + half*(1 + (r2 < 1 ? inside : outside)), 2*half) - half
    u = s/(1 + c) + 2*c/s*sin(angle/2)^2; v = 2*c/s*sin(angle/2)*cos(angle/2); k = r2 < 1 ? 1 : 1/(u^2 + v^2)
    (x < 0 ? -k : k)*u, k*v");

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    planar("hypertile", TILING_AND_SIDE, across_side!("tau*n/nonzero(sides)")).using(ANY_TILING),
    planar("hypertile_jwildfire", TILING_AND_SIDE, across_side!("tau*max(round(n), 0)/sides")).using(WHOLE_TILING)
        .jwildfire_defaults(&[("n", 1.0)]),
    HYPERTILE1.using(ANY_TILING),
    planar("hypertile1_fractorium", TILING, across_side!("tau/nonzero(p)*floor(trunc(p)*random())")).using(ANY_TILING),
    HYPERTILE1.named("hypertile1_jwildfire").using(WHOLE_TILING),
    HYPERTILE2.using(ANY_TILING),
    HYPERTILE2.named("hypertile2_jwildfire").using(WHOLE_TILING),
    // Fractorium does not square z here.
    HYPERTILE_3D.using(tiling!(concat!(whole_tiling!(), "; side = round(n); norm = r2 + z"))),
    HYPERTILE_3D.named("hypertile3D_jwildfire")
        .using(tiling!(concat!(whole_tiling!(), "; side = max(round(n), 0); norm = r2 + z^2"))),
    define("hypertile3D1", TILING, slid_in_ball!(
        "angle = tau/sides*floor(sides*random()); u = step*cos(angle); v = step*sin(angle); t = 0; norm = r2 + z^2",
        "slid(x, u), slid(y, v), slid(z, t)")).using(WHOLE_TILING),
    define("hypertile3D2", TILING, slid_in_ball!("u = step; v = 0; t = 0; norm = r2 + z^2",
        "angle = tau/sides*floor(sides*random()); a = slid(x, u); b = slid(y, v)
        a*cos(angle) - b*sin(angle), a*sin(angle) + b*cos(angle), slid(z, t)")).using(WHOLE_TILING),
    planar("hypershift", &[("shift", 0.01)], hypershift!("u, k*y")).using(ALONE).weighted(),
    planar("hypershift_fractorium", &[("shift", 0.01)], hypershift!("u, k*y")).weighted(),
    planar("hypershift_jwildfire", &[("shift", 2.0), ("stretch", 1.0)], hypershift!("u, own_stretch*k*y")).weighted(),
    define("hypershift2", TILING, hypershift2!("sides = max(p, 2); meeting = max(q, 2)")).using(ALONE).weighted(),
    define("hypershift2_fractorium", TILING, hypershift2!("sides = max(p, 2); meeting = max(q, 2)")).weighted(),
    define("hypershift2_jwildfire", TILING, hypershift2!("sides = round(p); meeting = round(q)")).using(ALONE).weighted(),
    // Inversions in two circles that meet the unit circle squarely. The weight has no effect.
    planar("poincare", &[("c1r", 1.0), ("c1a", -1.0), ("c2r", 1.0), ("c2a", 1.0)],
        "bearing(angle) = fmod(cyclic(angle, -pi, pi), pi)
        x1 = hypot(1, c1r)*cos(bearing(c1a)); y1 = hypot(1, c1r)*sin(bearing(c1a))
        x2 = hypot(1, c2r)*cos(bearing(c2a)); y2 = hypot(1, c2r)*sin(bearing(c2a))
        first = c1r^2/nonzero((x - x1)^2 + (y - y1)^2); u = first*(x - x1) + (x1 - x2); v = first*(y - y1) + (y1 - y2)
        second = c2r^2/nonzero(u^2 + v^2); x2 + second*u, y2 + second*v").weighted(),
    planar("poincare2", TILING, "far = 1/p + 1/q < 0.5 ? -step : 0; u = far*cos(tau/p); v = far*sin(tau/p)
        slid_x(u, v), slid_y(u, v)").using(ANY_TILING),
    define("poincare3D", &[("r", 0.0), ("a", 0.0), ("b", 0.0)], slid_in_ball!(
        "level = own_r*cos(b*pi/2); u = level*cos(a*pi/2); v = -level*sin(a*pi/2); t = own_r*sin(b*pi/2); norm = r2 + z^2",
        "slid(x, u), slid(y, v), slid(z, t)")),
    ORTHO.using(prelude!("inside = cyclic(in, -pi, pi); outside = cyclic(out, -pi, pi)")),
    ORTHO.named("ortho_jwildfire").using("inside = in; outside = out"),
];
