//! The variations of "The Fractal Flame Algorithm", in its order: 0 to 48.

use super::{Definition, define};

/// The sum of four uniform numbers stands in for a normal one.
pub(super) const GAUSSIAN_BLUR: &str =
    "size = random() + random() + random() + random() - 2; angle = tau*random()
    size*cos(angle), size*sin(angle)";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("linear", &[], "x, y"),
    define("sinusoidal", &[], "sin(x), sin(y)"),
    define("spherical", &[], "k = w/(r2 + eps); k*x, k*y").weighted(),
    define("swirl", &[], "x*sin(r2) - y*cos(r2), x*cos(r2) + y*sin(r2)"),
    define("horseshoe", &[], "k = 1/(r + eps); k*(x - y)*(x + y), 2*k*x*y"),
    define("polar", &[], "theta/pi, r - 1"),
    define("handkerchief", &[], "r*sin(theta + r), r*cos(theta - r)"),
    define("heart", &[], "r*sin(theta*r), -r*cos(theta*r)"),
    define("disc", &[], "theta/pi*sin(pi*r), theta/pi*cos(pi*r)"),
    define("spiral", &[], "k = 1/(r + eps); k*(y/r + sin(r)), k*(x/r - cos(r))"),
    define("hyperbolic", &[], "x/(r*(r + eps)), y"),
    define("diamond", &[], "x/r*cos(r), y/r*sin(r)"),
    define("ex", &[], "u = sin(theta + r)^3; v = cos(theta - r)^3; r*(u + v), r*(u - v)"),
    define("julia", &[], "k = sqrt(r)*(random() < 0.5 ? 1 : -1); k*cos(0.5*theta), k*sin(0.5*theta)"),
    define("bent", &[], "min(x, 2*x), max(y, 0.5*y)"),
    define("waves", &[], "x + skew*sin(y/(shift_x^2 + eps)), y + stretch*sin(x/(shift_y^2 + eps))"),
    define("fisheye", &[], "k = 2*w/(r + 1); k*y, k*x").weighted(),
    define("popcorn", &[], "x + shift_x*sin(tan(3*y)), y + shift_y*sin(tan(3*x))"),
    define("exponential", &[], "k = exp(x - 1); k*cos(pi*y), k*sin(pi*y)"),
    define("power", &[], "k = r^(x/r)/r; k*y, k*x"),
    define("cosine", &[], "cos(pi*x)*cosh(y), -sin(pi*x)*sinh(y)"),
    define("rings", &[], "gap = shift_x^2 + eps; k = (mod(r + gap, 2*gap) - gap + r*(1 - gap))/r; k*y, k*x"),
    define("fan", &[], "half = pi/2*(shift_x^2 + eps)
        angle = theta + (fmod(theta + shift_y, 2*half) > half ? -half : half)
        r*cos(angle), r*sin(angle)"),
    define("blob", &[("low", 0.0), ("high", 1.0), ("waves", 1.0)],
        "k = mix(low, high, 0.5 + 0.5*sin(waves*theta)); k*x, k*y"),
    define("pdj", &[("a", 0.0), ("b", 0.0), ("c", 0.0), ("d", 0.0)], "sin(a*y) - cos(b*x), sin(c*x) - cos(d*y)"),
    define("fan2", &[("x", 0.0), ("y", 0.0)], "half = pi/2*(own_x^2 + eps)
        angle = theta + (fmod(theta + own_y, 2*half) > half ? -half : half)
        r*sin(angle), r*cos(angle)"),
    define("rings2", &[("val", 0.0)],
        "gap = val^2 + eps; k = (mod(r + gap, 2*gap) - gap + r*(1 - gap))/r; k*x, k*y"),
    define("eyefish", &[], "k = 2*w/(r + 1); k*x, k*y").weighted(),
    define("bubble", &[], "k = 4*w/(r2 + 4); k*x, k*y").weighted(),
    define("cylinder", &[], "sin(x), y"),
    define("perspective", &[("angle", 0.0), ("dist", 0.0)],
        "k = dist/(dist - y*sin(angle*pi/2)); k*x, k*y*cos(angle*pi/2)"),
    define("noise", &[], "k = random(); angle = tau*random(); k*x*cos(angle), k*y*sin(angle)").blur(),
    define("julian", &[("power", 1.0), ("dist", 1.0)],
        "angle = (phi + tau*floor(abs(power)*random()))/power; k = w*r2^(dist/power/2)
        k*cos(angle), k*sin(angle)").weighted(),
    define("juliascope", &[("power", 1.0), ("dist", 1.0)],
        "branch = floor(abs(power)*random()); k = w*r2^(dist/power/2)
        angle = (tau*branch + (fract(0.5*branch) == 0 ? phi : -phi))/power
        k*cos(angle), k*sin(angle)").weighted(),
    define("blur", &[], "k = random(); angle = tau*random(); k*cos(angle), k*sin(angle)").blur(),
    define("gaussian_blur", &[], GAUSSIAN_BLUR).blur(),
    define("radial_blur", &[("angle", 0.0)],
        "size = w*(random() + random() + random() + random() - 2)
        spin = size*sin(angle*pi/2); k = cos(spin) - 1 + size*cos(angle*pi/2)
        k*x - sin(spin)*y, k*y + sin(spin)*x").weighted().blur(),
    define("pie", &[("slices", 6.0), ("rotation", 0.0), ("thickness", 0.5)],
        "angle = rotation + tau/slices*(trunc(slices*random() + 0.5) + thickness*random()); k = random()
        k*cos(angle), k*sin(angle)").blur(),
    define("ngon", &[("sides", 5.0), ("power", 3.0), ("circle", 1.0), ("corners", 2.0)],
        "sector = tau/sides; part = mod(phi, sector); off = part > sector/2 ? part - sector : part
        k = (corners*(1/(cos(off) + eps) - 1) + circle)/(r2^(power/2) + eps)
        k*x, k*y"),
    // z/(1 + c1·z + c2·z²)
    define("curl", &[("c1", 1.0), ("c2", 0.0)],
        "u = 1 + c1*x + c2*(x^2 - y^2); v = y*(c1 + 2*c2*x); k = w/(u^2 + v^2)
        k*(x*u + y*v), k*(y*u - x*v)").weighted(),
    define("rectangles", &[("x", 1.0), ("y", 1.0)],
        "own_x == 0 ? x : own_x*(2*floor(x/own_x) + 1) - x, own_y == 0 ? y : own_y*(2*floor(y/own_y) + 1) - y"),
    define("arch", &[], "angle = pi*w*random(); sin(angle), sin(angle)*tan(angle)").blur(),
    define("tangent", &[], "sin(x)/cos(y), tan(y)"),
    define("square", &[], "random() - 0.5, random() - 0.5").blur(),
    define("rays", &[], "k = w*tan(pi*w*random())/(r2 + eps); k*cos(x), k*sin(y)"),
    define("blade", &[], "angle = w*r*random(); x*(cos(angle) + sin(angle)), x*(cos(angle) - sin(angle))"),
    define("secant2", &[], "c = cos(w*r); x, 1/c + (c < 0 ? 1 : -1)"),
    define("twintrian", &[], "angle = w*r*random(); s = sin(angle)
        k = s^2 > 0 ? log10(s^2) + cos(angle) : -30
        x*k, x*(k - pi*s)"),
    define("cross", &[], "k = w/sqrt(((x - y)*(x + y))^2 + eps); k*x, k*y").weighted(),
];
