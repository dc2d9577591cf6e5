//! Rational and exponential functions of z = x + iy, and maps that bend them.

use super::complex_arithmetic::{planar, prelude};
use super::{Definition, define};

/// u + iv is 1 + `gain`·zⁿ.
macro_rules! one_plus_power {
    ($text:literal) => {
        prelude!($text, "u = 1 + gain*r2^(n/2)*cos(n*phi); v = gain*r2^(n/2)*sin(n*phi)")
    };
}

#[rustfmt::skip]
const MURL: Definition = planar("murl", &[("c", 0.0), ("power", 2.0)],
    "(1 + gain)*over_re(x, y, u, v), (1 + gain)*over_im(x, y, u, v)");

/// z·((1 + c)/(1 + c·zⁿ))^(2/n)
#[rustfmt::skip]
const MURL2: Definition = planar("murl2", &[("c", 0.0), ("power", 1.0)],
    "k = (gain == -1 ? 0 : (1 + gain)^(2/n))*(u^2 + v^2)^(-1/n); angle = 2/n*atan2(v, u)
    k*(x*cos(angle) + y*sin(angle)), k*(y*cos(angle) - x*sin(angle))");

/// `curl` of the coordinates' powers, with each part of the divisor held away from its value at the origin.
#[rustfmt::skip]
const CURL_SP: Definition = define("curl_sp", &[("pow", 1.0), ("c1", 0.0), ("c2", 0.0), ("sx", 0.0), ("sy", 0.0), ("dc", 0.0)],
    "n = nonzero(pow); raised(t) = n == 1 || t == 0 ? t : sign(t)*abs(t)^n; apart(t, gap) = (t > 0 ? 1 : -1)*hypot(t, gap)
    a = raised(x); b = raised(y); u = 1 + apart(c1*a + c2*(a^2 - b^2), sx); v = apart(b*(c1 + 2*c2*a), sy)
    norm = nonzero((u^2 + v^2)^(1/n)); new_color = tint == 0 ? color : clamp(color + tint*norm, 0, 1)
    (a*u + b*v)/norm, (b*u - a*v)/norm, raised(z)/norm").switches(&["pow", "dc"]);

/// Binet's formula.
const FIBONACCI: &str =
    "rate = log((1 + sqrt(5))/2); rising = exp(growth*rate*x); falling = exp(growth*(pi*y - rate*x))
    k = gain/sqrt(5); angle = pi*x + rate*y
    k*(rising*cos(rate*y) - falling*cos(angle)), k*(rising*sin(rate*y) + falling*sin(angle))";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // A quotient of two cubics.
    planar("rational3",
        &[("t3", 1.0), ("t2", 0.0), ("t1", 0.0), ("tc", 1.0), ("b3", 0.0), ("b2", 1.0), ("b1", 0.0), ("bc", 1.0)],
        "re(a, b, c, d) = a*(x*(x^2 - 3*y^2)) + b*(x^2 - y^2) + c*x + d; im(a, b, c) = y*(a*(3*x^2 - y^2) + 2*b*x + c)
        s = re(t3, t2, t1, tc); t = im(t3, t2, t1); u = re(b3, b2, b1, bc); v = im(b3, b2, b1)
        over_re(s, t, u, v), over_im(s, t, u, v)")
        .jwildfire_names(&[("a", "t3"), ("b", "t2"), ("c", "t1"), ("d", "tc"), ("e", "b3"), ("f", "b2"), ("g", "b1"), ("h", "bc")])
        .jwildfire_defaults(&[("t3", 0.5), ("t1", 0.25), ("b2", 0.9)]),
    planar("projective",
        &[("A", 0.0), ("B", 0.0), ("C", 1.0), ("A1", 1.0), ("B1", 0.0), ("C1", 0.0), ("A2", 0.0), ("B2", 1.0), ("C2", 0.0)],
        "k = w/nonzero(A*x + B*y + C); k*(A1*x + B1*y + C1), k*(A2*x + B2*y + C2)").weighted()
        .jwildfire_defaults(&[("B", -0.4), ("B1", 0.1), ("B2", 1.2)]),
    define("polynomial", &[("powx", 1.0), ("powy", 1.0), ("lcx", 0.0), ("lcy", 0.0), ("scx", 0.0), ("scy", 0.0)],
        "sign(x)*abs(w*x)^powx + lcx*x + scx, sign(y)*abs(w*y)^powy + lcy*y + scy").weighted(),
    MURL.using(one_plus_power!("n = max(power, 2); gain = c/(n - 1)")),
    MURL.named("murl_jwildfire").using(one_plus_power!("n = trunc(power); gain = n == 1 ? c : c/(n - 1)"))
        .jwildfire_defaults(&[("c", 0.1), ("power", 1.0)]),
    MURL2.using(one_plus_power!("n = power; gain = clamp(c, -1, 1)")),
    MURL2.named("murl2_jwildfire").using(one_plus_power!("n = nonzero(trunc(power)); gain = c"))
        .jwildfire_defaults(&[("c", 0.1), ("power", 3.0)]),
    CURL_SP.using("tint = dc/10").jwildfire_defaults(&[("c1", -0.01), ("c2", 0.03)]),
    CURL_SP.named("curl_sp_fractorium").using("tint = 0"),
    // z + P1²/z about a point off the origin, which makes an aerofoil of a circle; or the larger root of its inverse.
    planar("joukowski", &[("P1", 2.5), ("P2", 0.0), ("inverse", 0.0)],
        "u = x - P2; v = y + 0.2; k = P1^2/(u^2 + v^2)
        a = x/2 + P2; b = y/2 - 0.2; s = root_re((x^2 - y^2)/4 - P1^2, x*y/2); t = root_im((x^2 - y^2)/4 - P1^2, x*y/2)
        side = a*s + b*t > 0 ? 1 : -1
        inverse >= 1 ? a + side*s : u*(1 + k), inverse >= 1 ? b + side*t : v*(1 - k)").switches(&["inverse"]),

    planar("exp2", &[], "k = exp(pi*x); k*cos(pi*y), k*sin(pi*y)"),
    // (real + i·imaginary)^z
    planar("expo", &[("real", -1.0), ("imaginary", 1.0)],
        "u = 0.5*log(nonzero(real^2 + imaginary^2)); v = atan2(imaginary, real); k = exp(u*x - v*y)
        k*cos(v*x + u*y), k*sin(v*x + u*y)"),
    planar("fibonacci", &[], FIBONACCI).using("gain = 1; growth = 1"),
    planar("fibonacci2", &[("sc", 1.0), ("sc2", 1.0)], FIBONACCI).using("gain = sc; growth = sc2"),
    planar("exp2_bs", &[("x1", 1.0), ("y1", 1.0), ("y2", 1.0)], "exp(x1*x)*cos(y2*y), exp(x1*x)*sin(y1*y)"),
    planar("cos2_bs", &[("x1", 1.0), ("x2", 1.0), ("y1", 1.0), ("y2", 1.0)], "cos(x2*x)*cosh(y2*y), -sin(x1*x)*sinh(y1*y)"),
    planar("sec2_bs", &[("x1", 1.25), ("x2", 0.75), ("y1", 1.5), ("y2", 0.5)],
        "k = 1/(cos(x)^2 + sinh(y)^2); k*cos(x2*x)*cosh(y2*y), k*sin(x1*x)*sinh(y1*y)"),
    planar("foci_p", &[("c1", 0.5), ("c2", 0.5)],
        "u = c1*exp(x); v = c2*exp(-x); k = 1/nonzero(u + v - cos(y)); k*(u - v), k*sin(y)"),
    define("foci_3D", &[], "depth = z == 0 ? phi : z; k = 1/nonzero(cosh(x) - cos(y)*cos(depth))
        k*sinh(x), k*sin(y), k*sin(depth)"),
    // Both ignore the point, and draw a curve: the image of a straight line through the origin.
    planar("tanh_spiral", &[("a", 4.0)], "t = tau*(random() - 0.5); k = 1/nonzero(cosh(t) + cos(a*t)); k*sinh(t), k*sin(a*t)"),
    planar("coth_spiral", &[("a", 4.0)], "t = pi*(random() - 0.5); k = 1/nonzero(sinh(t)^2 + sin(a*t)^2)
        k*sinh(t)*cosh(t), -k*sin(a*t)*cos(a*t)"),
];
