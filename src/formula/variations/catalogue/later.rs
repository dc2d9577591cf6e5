//! The variations that flam3 took in later, mostly from Apophysis plug-ins: 49 to 81, and 96 to 98.

use std::f64::consts::{FRAC_PI_2, PI};

use super::classic::{BRANCH, classic};
use super::{Definition, define};
use crate::formula::variations::definition::FlatZ::{Plain, Untouched};

/// With a as half the long axis of the ellipse through the point that has foci at ±1, `across` is √(a² − x²)
/// and `height` is log(a + √(a − 1)). Near the x axis a is nearly 1 or nearly |x|, so the differences are
/// worked out as sums, of which f32 loses no digits.
macro_rules! in_elliptic_coordinates {
    ($text:literal) => {
        concat!(
            "far = hypot(abs(x) + 1, y) + abs(x) + 1; near = hypot(abs(x) - 1, y) + abs(abs(x) - 1)
            side = y^2/far; slight = y^2/max(near, 1e-30)
            past_one = 0.5*(side + (abs(x) < 1 ? slight : near)); past_x = 0.5*(side + (abs(x) < 1 ? near : slight))
            across = sqrt(past_x*(past_x + 2*abs(x))); t = past_one + sqrt(past_one)
            height = t < 0.01 ? t*(1 - t*(1/2 - t*(1/3 - t/4))) : log(1 + t)\n",
            $text
        )
    };
}

/// `upper` is the sign that y has where it comes in positive.
const EDISC: &str = in_elliptic_coordinates!(
    "v = atan2(across, x); k = 1/11.57034632
    k*cosh(v)*cos(height), (y > 0 ? upper*k : -upper*k)*sinh(v)*sin(height)"
);

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("disc2", &[("rot", 0.0), ("twist", 0.0)],
        "gain = 1 + twist - clamp(twist, -tau, tau); angle = pi*rot*(x + y); k = theta/pi
        k*(sin(angle) + gain*(cos(twist) - 1)), k*(cos(angle) + gain*sin(twist))").z(Untouched)
        .jwildfire_defaults(&[("rot", 2.0), ("twist", 0.5)]),
    // Gielis's superformula.
    define("super_shape", &[("rnd", 0.0), ("m", 0.0), ("n1", 1.0), ("n2", 1.0), ("n3", 1.0), ("holes", 0.0)],
        "angle = m/4*phi + pi/4
        k = (mix(r, random(), rnd) - holes)*(abs(cos(angle))^n2 + abs(sin(angle))^n3)^(-1/n1)/r
        k*x, k*y").z(Untouched).jwildfire_defaults(&[("rnd", 3.0), ("m", 1.0)]),
    define("flower", &[("petals", 0.0), ("holes", 0.0)], "k = (random() - holes)*cos(petals*phi)/r; k*x, k*y")
        .z(Untouched).jwildfire_defaults(&[("petals", 7.0), ("holes", 0.4)]),
    define("conic", &[("eccentricity", 1.0), ("holes", 0.0)],
        "k = (random() - holes)*eccentricity/(r + eccentricity*x); k*x, k*y").z(Untouched),
    define("parabola", &[("height", 0.0), ("width", 0.0)], "height*sin(r)^2*random(), width*cos(r)*random()")
        .z(Untouched).jwildfire_defaults(&[("height", 0.5), ("width", 1.0)]),
    define("bent2", &[("x", 1.0), ("y", 1.0)], "x < 0 ? own_x*x : x, y < 0 ? own_y*y : y").z(Untouched),
    define("bipolar", &[("shift", 0.0)], "turn = atan2(2*y, r2 - 1)/pi - shift
        log(((x + 1)^2 + y^2)/((x - 1)^2 + y^2))/tau, abs(turn) > 1 ? mod(turn + 1, 2) - 1 : turn"),
    define("boarders", &[], "cell_x = floor(x + 0.5); cell_y = floor(y + 0.5); u = x - cell_x; v = y - cell_y
        k = random() < 0.75 ? 0.5 + 0.25/max(abs(u), abs(v)) : 0.5
        cell_x + k*u, cell_y + k*v").z(Untouched),
    define("butterfly", &[], "k = 4/sqrt(3*pi)*sqrt(abs(x*y)/(x^2 + 4*y^2 + eps)); k*x, 2*k*y").z(Untouched),
    // Cells on the negative side of an axis go in between those on the positive side.
    define("cell", &[("size", 1.0)], "i = floor(x/size); j = floor(y/size)
        x + size*(i < 0 ? -3*i - 1 : i), -y - size*(j < 0 ? -3*j - 1 : j)").z(Untouched)
        .jwildfire_defaults(&[("size", 0.6)]),
    define("cpow", &[("r", 1.0), ("i", 0.0), ("power", 1.0)], "height = 0.5*log(r2)
        angle = (own_r*phi + i*height + tau*floor(power*random()))/power; k = exp((own_r*height - i*phi)/power)
        k*cos(angle), k*sin(angle)").z(Untouched).jwildfire_defaults(&[("i", 0.1), ("power", 1.5)]),
    define("curve", &[("xamp", 0.0), ("yamp", 0.0), ("xlength", 1.0), ("ylength", 1.0)],
        "x + xamp*exp(-y^2/max(xlength^2, 1e-20)), y + yamp*exp(-x^2/max(ylength^2, 1e-20))").z(Untouched)
        .jwildfire_defaults(&[("xamp", 0.25), ("yamp", 0.5)]),
    define("edisc", &[], EDISC).using("upper = 1").z(Untouched),
    // Mode 1 takes either side of the x axis by chance.
    define("elliptic", &[("mode", 0.0)], in_elliptic_coordinates!(
        "2/pi*atan2(x, across), ((round(mode) == 1 ? random() < 0.5 : y > 0) ? 2/pi : -2/pi)*height"))
        .switches(&["mode"]).z(Untouched).jwildfire_defaults(&[("mode", 1.0)]),
    define("escher", &[("beta", 0.0)], "u = (1 + cos(beta))/2; v = sin(beta)/2; height = 0.5*log(r2)
        k = exp(u*height - v*bearing); angle = u*bearing + v*height
        k*cos(angle), k*sin(angle)").using("bearing = phi")
        .fractorium_defaults(&[("beta", 3.0)])
        .jwildfire_defaults(&[("beta", 0.3)]),
    define("foci", &[], "k = 1/(cosh(x) - cos(y)); k*sinh(x), k*sin(y)"),
    define("lazysusan", &[("x", 0.0), ("y", 0.0), ("spin", 0.0), ("space", 0.0), ("twist", 0.0)],
        "u = x - own_x; v = y + own_y; far = hypot(u, v); angle = spin + twist*(w - far)
        c = far < w ? cos(angle) : 1 + space/far; s = far < w ? sin(angle) : 0
        w*(c*u - s*v) + back*own_x, w*(s*u + c*v) - back*own_y").using("back = 1").weighted()
        .fractorium_defaults(&[("spin", PI)])
        .jwildfire_defaults(&[("x", 0.1), ("y", 0.2), ("spin", 0.1), ("space", 0.4), ("twist", 0.2)]),
    define("loonie", &[], "k = r2 < w^2 ? sqrt(w^2/r2 - 1) : 1; k*x, k*y"),
    classic("gaussian_blur").named("pre_blur"),
    define("modulus", &[("x", 0.0), ("y", 0.0)],
        "x > own_x ? fmod(x + own_x, 2*own_x) - own_x : x < -own_x ? own_x - fmod(own_x - x, 2*own_x) : x,
        y > own_y ? fmod(y + own_y, 2*own_y) - own_y : y < -own_y ? own_y - fmod(own_y - y, 2*own_y) : y")
        .z(Untouched).fractorium_defaults(&[("x", 1.0), ("y", 1.0)])
        .jwildfire_defaults(&[("x", 0.2), ("y", 0.5)]),
    define("oscilloscope",
        &[("separation", 1.0), ("frequency", PI), ("amplitude", 1.0), ("damping", 0.0)],
        "x, abs(y) <= separation + amplitude*exp(-damping*abs(x))*cos(tau*frequency*x) ? -y : y").z(Untouched),
    define("polar2", &[], "theta/pi, log(r2)/tau"),
    define("popcorn2", &[("x", 0.0), ("y", 0.0), ("c", 0.0)],
        "x + own_x*sin(tan(c*y)), y + own_y*sin(tan(c*x))").z(Untouched)
        .fractorium_defaults(&[("x", 0.1), ("y", 0.1), ("c", 3.0)])
        .jwildfire_defaults(&[("x", 1.0), ("y", 0.5), ("c", 1.5)]),
    define("scry", &[], "k = 1/(r*(r2 + 1/(w + eps))); k*x, k*y").weighted().z(Untouched),
    define("separation", &[("x", 0.0), ("y", 0.0), ("xinside", 0.0), ("yinside", 0.0)],
        "(x > 0 ? 1 : -1)*hypot(x, own_x) - xinside*x, (y > 0 ? 1 : -1)*hypot(y, own_y) - yinside*y")
        .fractorium_defaults(&[("x", 1.0), ("y", 1.0)])
        .jwildfire_defaults(&[("x", 0.5), ("y", 0.25), ("xinside", 0.05), ("yinside", 0.025)]),
    define("split", &[("xsize", 0.0), ("ysize", 0.0)],
        "cos(pi*ysize*y) >= 0 ? x : -x, cos(pi*xsize*x) >= 0 ? y : -y").z(Untouched)
        .fractorium_defaults(&[("xsize", 0.5), ("ysize", 0.5)])
        .jwildfire_defaults(&[("xsize", 0.4), ("ysize", 0.6)]),
    // `0 - 0` is the same constant as 0, and `-0` is not, so unused shears fold away.
    define("splits", &[("x", 0.0), ("y", 0.0), ("lshear", 0.0), ("rshear", 0.0), ("ushear", 0.0), ("dshear", 0.0)],
        "x + (x >= 0 ? own_x : -own_x) + (y >= 0 ? ushear : 0 - dshear),
        y + (y >= 0 ? own_y : -own_y) + (x >= 0 ? rshear : 0 - lshear)")
        .switches(&["lshear", "rshear", "ushear", "dshear"]).jwildfire_defaults(&[("x", 0.4), ("y", 0.6)]),
    define("stripes", &[("space", 0.0), ("warp", 0.0)], "off = x - floor(x + 0.5); x - space*off, y + warp*off^2")
        .z(Untouched).fractorium_defaults(&[("space", 0.5)])
        .jwildfire_defaults(&[("space", 0.2), ("warp", 0.6)]),
    define("wedge", &[("angle", 0.0), ("hole", 0.0), ("count", 1.0), ("swirl", 0.0)],
        "before = phi + swirl*r; after = before*(1 - angle*count/tau) + angle*floor(count/tau*before + 0.5)
        (r + hole)*cos(after), (r + hole)*sin(after)")
        .fractorium_defaults(&[("angle", FRAC_PI_2), ("count", 2.0)])
        .jwildfire_defaults(&[("angle", FRAC_PI_2), ("swirl", 0.1)]),
    define("wedge_julia", &[("angle", 0.0), ("count", 1.0), ("power", 1.0), ("dist", 0.0)],
        "before = (phi + tau*branch)/power; k = r2^(dist/power/2)
        after = before*(1 - angle*count/tau) + angle*floor(count/tau*before + 0.5)
        k*cos(after), k*sin(after)").using(BRANCH)
        .z(Untouched)
        .jwildfire_defaults(&[("angle", 0.3), ("count", 2.0), ("power", 7.0), ("dist", 0.2)]),
    define("wedge_sph", &[("angle", 0.0), ("hole", 0.0), ("count", 1.0), ("swirl", 0.0)],
        "k = 1/(r + eps); before = phi + swirl*k
        after = before*(1 - angle*count/tau) + angle*floor(count/tau*before + 0.5)
        (k + hole)*cos(after), (k + hole)*sin(after)").z(Untouched)
        .fractorium_defaults(&[("angle", FRAC_PI_2), ("count", 2.0)])
        .jwildfire_defaults(&[("angle", 0.2), ("hole", 0.2), ("count", 2.0), ("swirl", 0.3)]),
    define("whorl", &[("inside", 0.0), ("outside", 0.0)], "angle = (r < w ? inside : outside)/(w - r)
        x*cos(angle) - y*sin(angle), x*sin(angle) + y*cos(angle)").z(Untouched)
        .fractorium_defaults(&[("inside", 1.0), ("outside", 1.0)])
        .jwildfire_defaults(&[("inside", 0.1), ("outside", 0.2)]),
    define("waves2",
        &[("scalex", 0.0), ("scaley", 0.0), ("freqx", 0.0), ("freqy", 0.0), ("scalez", 0.0), ("freqz", 0.0)],
        "x + scalex*sin(freqx*y), y + scaley*sin(freqy*x), scalez == 0 ? z : z + scalez*sin(freqz*r)")
        .switches(&["scalez", "freqz"]).fractorium_defaults(&[("freqx", 2.0), ("freqy", 2.0)]),
];

#[rustfmt::skip]
pub(super) const LAST: &[Definition] = &[
    // Fractorium's files store `half_scale`, which does nothing.
    define("auger", &[("freq", 1.0), ("weight", 0.5), ("sym", 0.0), ("scale", 1.0), ("half_scale", 0.0)],
        "x + sym*weight*(scale/2 + abs(x))*sin(freq*y), y + weight*(scale/2 + abs(y))*sin(freq*x)")
        .switches(&["half_scale"])
        .fractorium_defaults(&[("freq", 5.0), ("scale", 0.1), ("half_scale", 0.05)])
        .jwildfire_defaults(&[("sym", 0.1), ("scale", 0.9)]),
    define("flux", &[("spread", 0.0)], "k = (2 + spread)*sqrt(sqrt(((x + w)^2 + y^2)/((x - w)^2 + y^2)))
        angle = 0.5*(atan2(y, x - w) - atan2(y, x + w))
        k*cos(angle), k*sin(angle)").z(Plain).jwildfire_defaults(&[("spread", 0.3)]),
    // (az + b)/(cz + d)
    define("mobius",
        &[("re_a", 0.0), ("im_a", 0.0), ("re_b", 0.0), ("im_b", 0.0),
          ("re_c", 0.0), ("im_c", 0.0), ("re_d", 0.0), ("im_d", 0.0)],
        "s = re_a*x - im_a*y + re_b; t = re_a*y + im_a*x + im_b
        u = re_c*x - im_c*y + re_d; v = re_c*y + im_c*x + im_d; k = w/(u^2 + v^2)
        k*(s*u + t*v), k*(t*u - s*v)").weighted().fractorium_defaults(&[("re_a", 1.0), ("re_d", 1.0)])
        .jwildfire_defaults(&[("re_a", 0.1), ("im_a", 0.2), ("re_b", 0.2), ("im_b", -0.12),
            ("re_c", -0.15), ("im_c", -0.15), ("re_d", 0.21), ("im_d", 0.1)]),
];
