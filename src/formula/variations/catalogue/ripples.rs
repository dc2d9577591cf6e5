//! Variations that move a point by waves: the kin of `waves2`, vibrations, ripples and swirls.

use std::f64::consts::FRAC_PI_2;

use super::{Definition, define, flat};
use crate::formula::variations::definition::FlatZ::Scaled;

/// The parameters that the later kin of `waves2` share, and these.
macro_rules! wavy {
    ($($more:expr),*) => { &[("scalex", 0.05), ("scaley", 0.05), ("freqx", 7.0), ("freqy", 13.0), $($more),*] };
}

/// Each band has a strength of its own, from the digits of a sine. Whole half turns are taken out of its
/// argument, or f32 would keep none of those digits.
const BANDED: &str =
    "digits = fmod(43758.5453*(1 - 2*mod(band, 2))*sin((91.2228 - 29*pi)*band + 1 + 0.001*yfact*y), 1)
    x + scalex*sin(freqx*y)*(round(cont) >= 1 ? digits > 0.5 : digits^2), y + scaley*sin(freqy*x)";

/// Jacobi's sn, by Landen's transformation from the complement of its parameter; and Bessel's J₁, as its
/// integral by the midpoint rule, or far out by Hankel's expansion.
const SPECIAL_WAVES: &str = "sn(t, rest) = {
        pace = sqrt(1 - min(rest, 0)); first = sqrt(abs(rest))/pace
        modulus(level) = {
            c = first
            for i from 1 to 4 while i < level { c = 2*sqrt(c)/(1 + c) }
            (1 - c)/(1 + c)
        }
        rate = pace
        for i from 1 to 5 { rate = rate/(1 + modulus(i)) }
        s = sin(rate*t)
        for i from 1 to 5 { k = modulus(6 - i); s = (1 + k)*s/(1 + k*s^2) }
        rest == 0 ? tanh(t) : s/pace
    }
    bessel(t) = {
        near = 0
        for i from 1 to 6 { s = sin(pi/12*(i - 0.5)); near = near + s/6*sin(s*t) }
        u = 1/abs(t); phase = abs(t) - 0.75*pi
        far = (1 + u^2*(15/128 - 4725/32768*u^2))*cos(phase) - u*(3/8 - 105/1024*u^2)*sin(phase)
        abs(t) < 10 ? near : sign(t)*sqrt(2/pi*u)*far
    }";

#[rustfmt::skip]
const RIPPLE: Definition = flat("ripple",
    &[("frequency", 2.0), ("velocity", 1.0), ("amplitude", 0.5), ("centerx", 0.0), ("centery", 0.0), ("phase", 0.0),
      ("scale", 1.0), ("fixed_dist_calc", 0.0)],
    // Unless it is told otherwise, it multiplies the squares that a distance adds.
    "zoom = nonzero(scale); u = zoom*x - centerx; v = zoom*y + centery; p = tau*phase - pi
    far = max(fixed_dist_calc == 0 ? abs(u*v) : hypot(u, v), 1e-16)
    k = 1 + 0.01*amplitude*p*(1 + pi - 2*p)*cos(5*frequency*far - velocity*p)/far
    (k*u + centerx)/zoom, (k*v - centery)/zoom").switches(&["fixed_dist_calc"]);

const SINTRANGE: Definition =
    flat("sintrange", &[("w", 1.0)], "k = own_w*(1 - r2); sin(x)*(x^2 + k), sin(y)*(y^2 + k)");

/// For one that takes the place of the earlier terms.
const REPLACING: &str = "kept_x = 0; kept_y = 0";

const PRESSURE_WAVE: Definition =
    flat("pressure_wave", &[("x_freq", 1.0), ("y_freq", 1.0)], "x + wave(x, x_freq), y + wave(y, y_freq)");

#[rustfmt::skip]
const SINUSGRID: Definition = flat("sinusgrid", &[("ampx", 0.5), ("ampy", 0.5), ("freqx", 1.0), ("freqy", 1.0)], "u, v")
    .using("u = mix(x, -cos(tau*freqx*x), ampx); v = mix(y, -cos(tau*freqy*y), ampy)");

/// It shakes the point's distance, longitude and latitude, by the weight.
#[rustfmt::skip]
const HEAT: Definition = define("heat",
    &[("theta_period", 1.0), ("theta_phase", 0.0), ("theta_amp", 1.0), ("phi_period", 1.0), ("phi_phase", 0.0),
      ("phi_amp", 0.0), ("r_period", 1.0), ("r_phase", 0.0), ("r_amp", 0.0)],
    "shake(t, period, phase, amp) = w*amp*sin((tau*t + phase)*(period == 0 ? 0 : 1/period))
    size = far + shake(far, r_period, r_phase, r_amp); angle = phi + shake(size, theta_period, theta_phase, theta_amp)
    tilt = acos(bounded(z/nonzero(size))) + shake(size, phi_period, phi_phase, phi_amp); k = size*sin(tilt)
    k*cos(angle), k*sin(angle), size*cos(tilt)").weighted();

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    flat("waves22", wavy![("modex", 0.0), ("modey", 0.0), ("powerx", 2.0), ("powery", 2.0)],
        "wave(t, mode, power) = (mode < 0.5 ? sin(t) : 0.5 + 0.5*sin(t))^trunc(power)
        x + scalex*wave(freqx*y, modex, powerx), y + scaley*wave(freqy*x, modey, powery)")
        .switches(&["modex", "modey", "powerx", "powery"]),
    flat("waves23", wavy![], "saw(t) = { part = fract(t); part > 0.5 ? 0.5 - part : part }
        x + scalex*saw(freqx/tau*y), y + scaley*saw(freqy/tau*x)"),
    flat("waves3", wavy![("sx_freq", 0.0), ("sy_freq", 2.0)],
        "x + scalex/2*(1 + sin(sx_freq*y))*sin(freqx*y), y + scaley/2*(1 + sin(sy_freq*x))*sin(freqy*x)"),
    flat("waves4", wavy![("cont", 0.0), ("yfact", 0.1)], BANDED).using("band = floor(freqx/tau*y)").switches(&["cont"]),
    flat("waves42", wavy![("cont", 0.0), ("yfact", 0.1), ("freqx2", 1.0)], BANDED)
        .using("band = floor(freqx2*y)").switches(&["cont"]),
    define("waves2_3D", &[("freq", 2.0), ("scale", 1.0)],
        "x + scale*sin(freq*y), y + scale*sin(freq*x), z + scale*sin(freq/2*(x + y))"),
    // The waves grow from nothing at `null` to their full size at `distance`.
    flat("waves2_radial",
        &[("scalex", 0.1), ("scaley", 0.1), ("freqx", 7.0), ("freqy", 13.0), ("null", 2.0), ("distance", 10.0)],
        "k = r < null ? 0 : r < distance ? (r - null)/(distance - null) : 1
        x + k*scalex*sin(freqx*y), y + k*scaley*sin(freqy*x)")
        .jwildfire_names(&[("w2r_scalex", "scalex"), ("w2r_scaley", "scaley"), ("w2r_freqx", "freqx"),
            ("w2r_freqy", "freqy"), ("w2r_null", "null"), ("w2r_distance", "distance")]),
    // A power of 0, or just under, picks another wave than the sine.
    flat("waves2b",
        &[("freqx", 2.0), ("freqy", 2.0), ("pwx", 1.0), ("pwy", 1.0), ("scalex", 1.0), ("scaleinfx", 1.0),
          ("scaley", 1.0), ("scaleinfy", 1.0), ("unity", 1.0), ("jacok", 0.25)],
        "nearness(t) = (unity + t^2 < eps ? 1 : unity)/(unity + t^2)
        wave(t, freq, power) = abs(power) >= 1e-4 ? sin(freq*sign(t)*(abs(t) + eps)^clamp(power, -10, 10))
            : power < 0 ? bessel(freq*t) : sn(freq*t, clamp(jacok, -1, 1))
        x + mix(scaleinfx, scalex, nearness(x))*wave(y, freqx, pwx),
        y + mix(scaleinfy, scaley, nearness(y))*wave(x, freqy, pwy)")
        .using(SPECIAL_WAVES).switches(&["pwx", "pwy"])
        .jwildfire_defaults(&[("freqx", 1.5), ("freqy", 2.5), ("pwy", 1.5), ("scalex", 2.0), ("scaley", 0.75),
            ("scaleinfy", 1.5)]),
    // Waves after `julian`, with the weight in both.
    flat("wavesn",
        &[("freqx", 2.0), ("freqy", 2.0), ("scalex", 1.0), ("scaley", 1.0), ("incx", 0.0), ("incy", 0.0), ("power", 1.0)],
        "n = power == 0 ? 2 : power; angle = (phi + tau*floor(floor(abs(n))*random()))/n; k = w*r2^(0.5/n)
        u = k*cos(angle); v = k*sin(angle)
        u + 0.5*(scalex + incx*abs(u))*sin(freqx*v), v + 0.5*(scaley + incy*abs(v))*sin(freqy*u)"),
    // Two plane waves, each of which travels along `dir` and pushes at `angle` to that.
    flat("vibration",
        &[("dir", 0.0), ("angle", FRAC_PI_2), ("freq", 1.0), ("amp", 0.25), ("phase", 0.0),
          ("dir2", FRAC_PI_2), ("angle2", FRAC_PI_2), ("freq2", 1.0), ("amp2", 0.25), ("phase2", 0.0)],
        "wave(way, rate, lead) =
            sin(tau*(rate*(x*cos(way) + y*sin(way)) + (0 <= lead <= 1 ? lead : fract(lead))/nonzero(rate)))
        a = amp*wave(dir, freq, phase); b = amp2*wave(dir2, freq2, phase2)
        x + a*cos(dir + angle) + b*cos(dir2 + angle2), y + a*sin(dir + angle) + b*sin(dir2 + angle2)"),
    // The same, with further waves in each one's direction, angle, phase and amplitude.
    flat("vibration2",
        &[("dir", 0.0), ("angle", FRAC_PI_2), ("freq", 1.0), ("amp", 0.25), ("phase", 0.0),
          ("dir2", FRAC_PI_2), ("angle2", FRAC_PI_2), ("freq2", 1.0), ("amp2", 0.25), ("phase2", 0.0),
          ("dm", 0.0), ("dmfreq", 0.0), ("tm", 0.0), ("tmfreq", 0.0), ("fm", 0.0), ("fmfreq", 0.0),
          ("am", 0.0), ("amfreq", 0.0), ("dm2", 0.0), ("dmfreq2", 0.0), ("tm2", 0.0), ("tmfreq2", 0.0),
          ("fm2", 0.0), ("fmfreq2", 0.0), ("am2", 0.0), ("amfreq2", 0.0)],
        "along(way) = x*cos(way) + y*sin(way)
        sway(way, size, rate) = size == 0 ? 0 : size*cos(tau*rate*along(way))
        wave(way, rate, lead) = sin(tau*rate*along(way) + lead/nonzero(rate))
        first = dir + sway(dir, dm, dmfreq); second = dir2 + sway(dir2, dm2, dmfreq2)
        a = amp*(1 + sway(dir, am, amfreq))*wave(first, freq, tau*phase + sway(dir, fm, fmfreq))
        b = amp2*(1 + sway(dir2, am2, amfreq2))*wave(second, freq2, tau*phase2 + sway(dir2, fm2, fmfreq2))
        s = first + angle + sway(dir, tm, tmfreq); t = second + angle2 + sway(dir2, tm2, tmfreq2)
        x + a*cos(s) + b*cos(t), y + a*sin(s) + b*sin(t)")
        .switches(&["dm", "tm", "fm", "am", "dm2", "tm2", "fm2", "am2"])
        .jwildfire_defaults(&[("dmfreq", 0.1), ("tmfreq", 0.1), ("fmfreq", 0.1), ("amfreq", 0.1),
            ("dmfreq2", 0.1), ("tmfreq2", 0.1), ("fmfreq2", 0.1), ("amfreq2", 0.1)])
        .jwildfire_names(&[("d2m", "dm2"), ("d2mfreq", "dmfreq2"), ("t2m", "tm2"), ("t2mfreq", "tmfreq2"),
            ("f2m", "fm2"), ("f2mfreq", "fmfreq2"), ("a2m", "am2"), ("a2mfreq", "amfreq2")]),
    // Where the point or the sum has no depth yet, the point's angle gives it some.
    define("popcorn2_3D", &[("x", 0.1), ("y", 0.1), ("z", 0.1), ("c", 3.0)],
        "k = w*min(abs(w), 1)*sin(tan(c))
        w/2*(x + own_x*sin(tan(c*y))), w/2*(y + own_y*sin(tan(c*x))),
        ((is_pre ? z : sum_z) == 0 ? k*phi : 0) + k*own_z*(z == 0 ? k*phi : z)").weighted(),
    flat("pulse", &[("freqx", 2.0), ("freqy", 2.0), ("scalex", 1.0), ("scaley", 1.0)],
        "x + scalex*sin(freqx*x), y + scaley*sin(freqy*y)"),
    PRESSURE_WAVE.using("wave(t, freq) = sin(tau*freq*t)/nonzero(tau*freq)"),
    PRESSURE_WAVE.named("pressure_wave_jwildfire")
        .using("wave(t, freq) = { rate = freq == 0 ? 1 : tau*freq; sin(rate*t)/rate }"),
    RIPPLE,
    RIPPLE.named("ripple_jwildfire").using(REPLACING),
    flat("rippled", &[], "x*tanh(r2), y*cos(r2)"),
    SINTRANGE,
    SINTRANGE.named("sintrange_jwildfire").using(REPLACING),
    SINUSGRID,
    Definition { name: "sinusgrid_jwildfire", text: "u, v, z", ..SINUSGRID }
        .jwildfire_defaults(&[("ampy", 0.6), ("freqx", 1.2)]),
    // The sum of two waves, each a sine, a triangle or a square.
    flat("interference2",
        &[("a1", 1.0), ("b1", 1.0), ("c1", 0.0), ("p1", 1.0), ("t1", 0.0),
          ("a2", 1.0), ("b2", 1.0), ("c2", 0.0), ("p2", 1.0), ("t2", 0.0)],
        "wave(t, power, shape) = shape < 0.5 ? abs(sin(t))^power
            : shape < 1.5 ? 2*abs(t/pi - floor(t/pi + 0.5))^power : sin(t) < 0 ? 2^(-52*power) : 1
        both(t) = a1*wave(b1*t + c1, p1, t1) + a2*wave(b2*t + c2, p2, t2)
        both(x), both(y)").switches(&["p1", "t1", "p2", "t2"]),
    // These two blend each coordinate with a raised cosine of it, and then with one of another period.
    flat("coswrap", &[("repeat", 1.0), ("amount_x", 0.0), ("amount_y", 0.0), ("phase_x", 0.0), ("phase_y", 0.0)],
        "wrapped(t, amount, phase) = {
            raised(s) = 0.5 - 0.5*cos(s + pi*phase)
            u = 0.5*t + 0.5; again = fmod(max(abs(floor(repeat + 0.5)), 1)*u, 1)
            2*w*mix(mix(u, raised(4*u), raised(amount)), raised(4*again), raised(amount)) - 1
        }
        wrapped(x, amount_x, phase_x), wrapped(y, amount_y, phase_y)").weighted(),
    flat("gdoffs",
        &[("delta_x", 0.0), ("delta_y", 0.0), ("area_x", 2.0), ("area_y", 2.0), ("center_x", 0.0), ("center_y", 0.0),
          ("gamma", 1.0), ("square", 0.0)],
        "raised(turns) = 0.5 - 0.5*cos(tau*turns)
        rate = round(gamma)/max(max(abs(area_x), abs(area_y)), 0.1)
        blended(t, delta) = { share = fract(raised(0.1*delta)); mix(mix(t, raised(4*t), share), raised(4*rate*t), share) }
        blended(x + center_x, delta_x), blended(y + center_y, round(square) == 0 ? delta_y : delta_x)").z(Scaled),
    // Its distance has z where z² belongs.
    HEAT.using("far = sqrt(abs(r2 + z)); bounded(t) = clamp(t, -1, 1)"),
    HEAT.named("post_heat_jwildfire").using("far = sqrt(r2 + z^2); bounded(t) = t")
        .jwildfire_defaults(&[("theta_period", 0.0), ("theta_amp", 0.0), ("phi_period", 0.0), ("r_period", 0.0)]),
    flat("swirl3", &[("shift", 0.5)],
        "angle = shift/2*log(r2); x*cos(angle) - y*sin(angle), x*sin(angle) + y*cos(angle)"),
    flat("swirl3r", &[("shift", 0.5), ("min", 0.5), ("max", 1.0)],
        "held = min < max ? clamp(r, min, max) : clamp(r, max, min); angle = held > 0 ? shift*log(held) : 0
        x*cos(angle) - y*sin(angle), x*sin(angle) + y*cos(angle)"),
    // A swirl in each cell of a grid.
    flat("gnarly", &[("cellsize", 1.0), ("twist", 1.0)],
        "u = mod(x, cellsize) - cellsize/2; v = mod(y, cellsize) - cellsize/2; near = 4/cellsize^2*(u^2 + v^2)
        angle = twist*log(near); c = cos(angle) - 1; s = sin(angle)
        near <= 1 ? x + c*u + s*v : x, near <= 1 ? y + c*v - s*u : y"),
];
