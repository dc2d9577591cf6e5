//! Functions of the quaternion q = x + iy + jz.

use super::{Definition, define};

/// From the parts `re` and `im` of a function of x + iv, where v is the length of q's vector part.
macro_rules! lifted {
    ($text:literal) => {
        concat!("v = hypot(y, z); norm = nonzero(r2 + z^2)\n", $text, "\nk = im/nonzero(v); re, k*y, k*z")
    };
}

const TANHQ: Definition = define("tanhq", &[], lifted!("re = sinh(2*x)/(2*norm); im = sin(2*v)/(2*norm)"));

/// In Fractorium the weight leaves the real part alone.
const LOQ: Definition = define(
    "loq",
    &[("base", std::f64::consts::E)],
    lifted!("re = gain*0.5/log(max(base, eps))*log(norm); im = w*atan2(v, x)"),
)
.weighted();

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("estiq", &[], lifted!("re = exp(x)*cos(v); im = exp(x)*sin(v)")),
    LOQ.using("gain = 1"),
    LOQ.named("loq_jwildfire").using("gain = w"),
    define("sinq", &[], lifted!("re = sin(x)*cosh(v); im = cos(x)*sinh(v)")),
    define("cosq", &[], lifted!("re = cos(x)*cosh(v); im = -sin(x)*sinh(v)")),
    define("sinhq", &[], lifted!("re = sinh(x)*cos(v); im = cosh(x)*sin(v)")),
    define("coshq", &[], lifted!("re = cosh(x)*cos(v); im = sinh(x)*sin(v)")),
    // The quotients are not true ones: every program divides by |q|², and not by the divisor's own norm.
    define("secq", &[], lifted!("re = cos(x)*cosh(v)/norm; im = sin(x)*sinh(v)/norm")),
    define("cscq", &[], lifted!("re = sin(x)*cosh(v)/norm; im = -cos(x)*sinh(v)/norm")),
    define("sechq", &[], lifted!("re = cosh(x)*cos(v)/norm; im = -sinh(x)*sin(v)/norm")),
    define("cschq", &[], lifted!("re = sinh(x)*cos(v)/norm; im = -cosh(x)*sin(v)/norm")),
    define("tanq", &[], lifted!("re = sin(2*x)/(2*norm); im = sinh(2*v)/(2*norm)")),
    define("cotq", &[], lifted!("re = sin(2*x)/(2*norm); im = -sinh(2*v)/(2*norm)")),
    TANHQ,
    define("cothq", &[], lifted!("re = sinh(2*x)/(2*norm^2); im = sin(2*v)/(2*norm^2)")),
    TANHQ.named("cothq_jwildfire"),
    // (aq + b)(cq + d)⁻¹, without its part along k.
    define("mobiq",
        &[("at", 1.0), ("ax", 0.0), ("ay", 0.0), ("az", 0.0), ("bt", 0.0), ("bx", 0.0), ("by", 0.0), ("bz", 0.0),
          ("ct", 0.0), ("cx", 0.0), ("cy", 0.0), ("cz", 0.0), ("dt", 1.0), ("dx", 0.0), ("dy", 0.0), ("dz", 0.0)],
        "dot(a, b, c, d) = a*x + b*y + c*z + d
        s0 = dot(at, -ax, -ay, bt); s1 = dot(ax, at, -az, bx); s2 = dot(ay, az, at, by); s3 = dot(az, -ay, ax, bz)
        u0 = dot(ct, -cx, -cy, dt); u1 = dot(cx, ct, -cz, dx); u2 = dot(cy, cz, ct, dy); u3 = dot(cz, -cy, cx, dz)
        k = 1/(u0^2 + u1^2 + u2^2 + u3^2)
        k*(s0*u0 + s1*u1 + s2*u2 + s3*u3), k*(s1*u0 - s0*u1 + s3*u2 - s2*u3), k*(s2*u0 - s0*u2 + s1*u3 - s3*u1)")
        .jwildfire_names(&[
            ("qat", "at"), ("qax", "ax"), ("qay", "ay"), ("qaz", "az"), ("qbt", "bt"), ("qbx", "bx"), ("qby", "by"),
            ("qbz", "bz"), ("qct", "ct"), ("qcx", "cx"), ("qcy", "cy"), ("qcz", "cz"), ("qdt", "dt"), ("qdx", "dx"),
            ("qdy", "dy"), ("qdz", "dz")]),
];
