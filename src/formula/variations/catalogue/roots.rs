//! Powers and roots that take one of their branches at random, as the inverse iteration of a Julia set does.

use super::super::definition::{FlatZ, ParameterList};
use super::complex_arithmetic::{planar, prelude};
use super::{Definition, define};

/// From `size` and `angle`.
macro_rules! polar {
    ($($text:literal),*) => {
        concat!($($text, "\n",)* "size*cos(angle), size*sin(angle)")
    };
}

/// The power `re` + i·`im` of the point on the sheet where its angle is `lifted`, turned by `branch`.
macro_rules! complex_power {
    ($text:literal) => {
        polar!($text, "size = exp(re/2*log(r2) - im*lifted); angle = re*lifted + im/2*log(r2) + branch")
    };
}

/// The angle covers twice `sheets` turns, and fades out towards both ends.
#[rustfmt::skip]
const CPOW2: &str = complex_power!("re = own_r/n*cos(a*pi/2); im = own_r/n*sin(a*pi/2); ahead = mod(phi, tau) + tau*sheet
    lifted = cos(ahead/(2*sheets)) < 2*random() - 1 ? ahead - tau*sheets : ahead");

/// A logarithmic spiral that grows by `d` in a turn. Distant sheets are exponentially rare.
#[rustfmt::skip]
const CPOW3: Definition = planar("cpow3", &[("r", 1.0), ("d", 1.0), ("divisor", 1.0), ("spread", 1.0)],
    complex_power!("pitch = own_r/tau*(d < 0 ? -1 : 1)*log(abs(nonzero(d))); re = own_r/n/(1 + pitch^2); im = pitch*re
    ahead = mod(phi, tau); sheet = round(log(1 - random())*(im == 0 ? 0 : 0.095*spread/im))
    lifted = ahead + tau*((random() < 0.5 ? sheet : -sheet) - (cos(ahead/2) < 2*random() - 1))"));

const POWER_AND_AFFINE: ParameterList =
    &[("power", 2.0), ("dist", 1.0), ("a", 1.0), ("b", 0.0), ("c", 0.0), ("d", 1.0), ("e", 0.0), ("f", 0.0)];

#[rustfmt::skip]
const JULIAN2: Definition = planar("julian2", POWER_AND_AFFINE, polar!("u = a*x + b*y + e; v = c*x + d*y + f
    size = n == 0 ? 0 : (u^2 + v^2)^(dist/n/2); angle = atan2(v, u)/nonzero(n) + turn(n, count)"));

/// Only the angle goes through the affine map.
#[rustfmt::skip]
const JULIAN_3DX: Definition = define("julian3Dx", POWER_AND_AFFINE,
    "n = nonzero_whole(power); depth = source/abs(n); k = (r2 + depth^2)^((dist/n - 1)/2)
    angle = (atan2(c*x + d*y + f, a*x + b*y + e) + tau*floor(abs(n)*random()))/n
    k*r*cos(angle), k*r*sin(angle), k*depth");

const FRACTION: ParameterList = &[("power", 3.0), ("divisor", 2.0)];

const JULIAQ: Definition =
    planar("juliaq", FRACTION, polar!("size = r2^(m/n/2); angle = m/n*phi + any_turn(n)"));

#[rustfmt::skip]
const JULIA_3DQ: Definition = define("julia3Dq", FRACTION,
    "depth = abs(m/n)*z; k = (r2 + depth^2)^((m/n - 1)/2); angle = m/n*phi + tau/n*floor(abs(n)*random())
    k*r*cos(angle), k*r*sin(angle), k*depth");

#[rustfmt::skip]
const PHOENIX_JULIA: Definition = planar("phoenix_julia",
    &[("power", 2.0), ("dist", 1.0), ("x_distort", -0.5), ("y_distort", 0.0)],
    polar!("rate = dist/nonzero(power); size = r2^(rate/2); angle = rate*atan2((1 + y_distort)*y, (1 + x_distort)*x) + branch"));

#[rustfmt::skip]
const POW_BLOCK: Definition = planar("pow_block",
    &[("numerator", 3.0), ("denominator", 2.0), ("root", 1.0), ("correctn", 1.0), ("correctd", 1.0)],
    polar!("size = r2^(numerator*correction/nonzero(denominator*correctn)/2)
    angle = numerator/nonzero(denominator)*(phi + tau*root*floor(denominator*random()))"));

/// At an odd parity it is a root. At an even one the root is taken between two maps to log-polar coordinates.
#[rustfmt::skip]
const NPOLAR: Definition = planar("npolar", &[("parity", 0.0), ("n", 1.0)],
    "order = given == 0 ? 1 : given; is_odd = mod(kind, 2) != 0
    u = is_odd ? x : w/pi*theta; v = is_odd ? y : w/tau*log(r2)
    size = w*(is_odd ? odd_gain : even_gain)*(u^2 + v^2)^(0.5/order)
    angle = atan2(v, u)/order + turn(order, abs(order) < 1 ? 32767 : trunc(abs(order)))
    is_odd ? size*cos(angle) : w/pi*log(length(size)), is_odd ? size*sin(angle) : w/pi*atan2(size*cos(angle), size*sin(angle))")
    .weighted().switches(&["parity"]);

macro_rules! spherical_n {
    ($results:literal) => {
        concat!("k = r2^(-dist/2); angle = phi + tau/nonzero(floor(power))*floor(power*random())\n", $results)
    };
}

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // Below a spread of 1 Fractorium takes any 32-bit number for the sheet.
    planar("cpow2", &[("r", 1.0), ("a", 0.0), ("divisor", 1.0), ("spread", 1.0)], CPOW2).using(prelude!(
        "n = divisor; branch = any_turn(n); sheets = nonzero(spread)
        sheet = floor((spread < 1 ? 2^32 : trunc(spread))*(random() - (spread < 1)/2))")),
    planar("cpow2_jwildfire", &[("r", 1.0), ("a", 0.0), ("divisor", 1.0), ("range", 1.0)], CPOW2).using(
        "n = divisor == 0 ? 1 : divisor; branch = tau/n*floor(n*random())
        sheets = max(round(range), 1); sheet = floor(sheets*random())"),
    CPOW3.using(prelude!("n = nonzero(divisor); branch = any_turn(n)")),
    CPOW3.named("cpow3_jwildfire").using("n = divisor == 0 ? 1 : divisor; branch = tau/n*floor(n*random())"),
    planar("juliac", &[("re", 2.0), ("im", 1.0), ("dist", 1.0)],
        polar!("lifted = phi + abs(re)*any_turn(abs(re)); height = dist/2*log(r2)
        size = exp(height/nonzero(re) - im/100*lifted); angle = lifted/nonzero(re) + im/100*height"))
        .jwildfire_defaults(&[("im", 0.5)]),
    JULIAN2.using(prelude!("n = nonzero(power); count = abs(n) < 1 ? 32767 : trunc(abs(n))")),
    JULIAN2.named("julian2_fractorium").using(prelude!("n = nonzero(power); count = abs(n)")),
    JULIAN2.named("julian2_jwildfire").using(prelude!("n = round(power); count = abs(n)")),
    JULIAN_3DX.using(prelude!("source = z")),
    // JWildfire makes its depth of x.
    JULIAN_3DX.named("julian3Dx_jwildfire").using(prelude!("source = x")),
    planar("juliaNab", &[("n", 1.0), ("a", 1.0), ("b", 1.0), ("separ", 1.0)],
        "order = nonzero(abs(n)); size = w*r2^(a/order/2); kept_z = 0
        angle = (atan2(y, abs(x)^separ) + tau*floor(order*random()))/order
        size*cos(angle) + b, size*sin(angle) + b").weighted().z(FlatZ::Plain),
    JULIAQ.using(prelude!("n = nonzero(power); m = divisor")),
    JULIAQ.named("juliaq_jwildfire").using(prelude!("n = round(power); m = round(divisor)")),
    JULIA_3DQ.using(prelude!("n = nonzero_whole(power); m = nonzero_whole(divisor)")),
    JULIA_3DQ.named("julia3Dq_jwildfire").using("n = round(power); m = round(divisor)"),
    PHOENIX_JULIA.using(prelude!("branch = any_turn(power)")).z(FlatZ::Scaled),
    PHOENIX_JULIA.named("phoenix_julia_fractorium").using("branch = tau/nonzero(power)*trunc(power*random())"),
    POW_BLOCK.using("correction = correctd"),
    POW_BLOCK.named("pow_block_jwildfire").using("correction = abs(correctd)"),
    // A Möbius map between a power and a root.
    planar("MobiusN",
        &[("re_a", 1.0), ("im_a", 0.0), ("re_b", 0.0), ("im_b", 0.0), ("re_c", 0.0), ("im_c", 0.0),
          ("re_d", 1.0), ("im_d", 0.0), ("power", 2.0), ("dist", 1.0)],
        polar!("n = abs(power) < 1 ? 1 : power; k = r2^(2*dist/n); a = k*cos(n*phi); b = k*sin(n*phi)
        s = re_a*a - im_a*b + re_b; t = re_a*b + im_a*a + im_b; u = re_c*a - im_c*b + re_d; v = re_c*b + im_c*a + im_d
        size = ((s^2 + t^2)/(u^2 + v^2))^(n/dist/8); angle = (atan2(t*u - s*v, s*u + t*v) + tau*floor(n*random()))/floor(n)"))
        .jwildfire_defaults(&[("re_a", 1.1), ("im_a", 0.1), ("im_b", -0.22), ("re_c", 0.2), ("im_c", -0.05),
            ("re_d", 0.9), ("im_d", 0.1), ("power", 1.8)]),
    NPOLAR.using(prelude!("given = n; kind = parity; odd_gain = kind; even_gain = 1; length(v) = abs(v)")),
    // Fractorium multiplies by the parity in the other case, so it loses every point at a parity of 0.
    NPOLAR.named("npolar_fractorium").using(prelude!("given = n; kind = parity; odd_gain = 1; even_gain = kind; length(v) = v")),
    NPOLAR.named("npolar_jwildfire")
        .using(prelude!("given = round(n); kind = round(parity); odd_gain = kind; even_gain = 1; length(v) = abs(v)")),
    planar("sphericalN", &[("power", 1.0), ("dist", 1.0)], spherical_n!("k*cos(angle), k*sin(angle)"))
        .jwildfire_defaults(&[("power", 3.0)]),
    planar("sphericalN_fractorium", &[("power", 1.0), ("dist", 1.0)], spherical_n!("k*sin(angle), k*cos(angle)")),
    // A logarithm whose branch is the sum of seven short random steps.
    define("log_db", &[("base", 1.0), ("fix_period", 1.0)], "sheet = 0
        for i from 1 to 7 { step = floor(10*random()) - 2; sheet = sheet + (step < 3 ? step : 0) }
        0.5/(base > 0 ? 1 + log(base) : 1)*log(r2), phi + pi*(fix_period > 0 ? fix_period : 1)*sheet"),
];
