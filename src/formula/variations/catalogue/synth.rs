//! `synth`: five waves make one signal, which bends the plane in one of many ways.

use super::{Definition, flat};
use crate::formula::variations::definition::ParameterList;

/// A wave's `type` is its shape. Its `layer` says whether it is added, multiplies, or sets a floor or a ceiling.
#[rustfmt::skip]
const PARAMETERS: ParameterList = &[
    ("a", 0.0), ("mode", 3.0), ("power", -2.0), ("mix", 0.0), ("smooth", 0.0),
    ("b", 0.0), ("b_type", 0.0), ("b_skew", 0.0), ("b_frq", 1.0), ("b_phs", 0.0), ("b_layer", 0.0),
    ("c", 0.0), ("c_type", 0.0), ("c_skew", 0.0), ("c_frq", 1.0), ("c_phs", 0.0), ("c_layer", 0.0),
    ("d", 0.0), ("d_type", 0.0), ("d_skew", 0.0), ("d_frq", 1.0), ("d_phs", 0.0), ("d_layer", 0.0),
    ("e", 0.0), ("e_type", 0.0), ("e_skew", 0.0), ("e_frq", 1.0), ("e_phs", 0.0), ("e_layer", 0.0),
    ("f", 0.0), ("f_type", 0.0), ("f_skew", 0.0), ("f_frq", 1.0), ("f_phs", 0.0), ("f_layer", 0.0),
];

#[rustfmt::skip]
const SWITCHES: &[&str] = &[
    "mode", "power", "smooth", "b", "b_type", "b_skew", "b_layer", "c", "c_type", "c_skew", "c_layer",
    "d", "d_type", "d_skew", "d_layer", "e", "e_type", "e_skew", "e_layer", "f", "f_type", "f_skew", "f_layer",
];

/// The prelude gives `form`, which is Fractorium's mode or one of two more, `is_smooth`, and `fade_end(gain)`,
/// the distance at which a smooth scaling has faded out.
///
/// | Forms | The signal |
/// |---|---|
/// | 0, 1, 5, 26 | scales the radius of spherical, bubble and linear, and before a power |
/// | 2, 3, 19, 20; 4 | shapes a round blur; a straight one |
/// | 6 to 8; 9 to 11; 24, 25 | scales x, y or both; shifts them; is a mirror for them |
/// | 12 to 18, 28 | stands in for the sines of sinusoidal, swirl, hyperbolic, julia, disc, rings and cylinder |
/// | 21, 22, 27; 23 | turns each circle; shifts along its tangent |
const TEXT: &str = "layered(total, t, gain, type, lean, rate, phase, layer) = {
        even = fract((phase + rate*t)/tau); peak = (1 + lean)/2; shape = round(type); how = round(layer)
        s = lean == 0 ? even : 0.5 + 0.5*(even - peak)/nonzero(even > peak ? 1 - peak : peak)
        half = (s - 0.5)*pi/rate; dip = 2*sin(half)^2
        wave = gain*(shape <= 0 ? sin(tau*s) : shape == 1 ? cos(tau*s) : shape == 2 ? (s > 0.5 ? 1 : -1)
            : shape == 3 ? 1 - 2*s : shape == 4 ? (s > 0.5 ? 3 - 4*s : 2*s - 1) : shape == 5 ? 8*(s - 0.5)^2 - 1
            : shape == 6 ? 2*sqrt(s) - 1 : shape == 7 ? 1/nonzero(1 - dip) - 1 : 1/nonzero(dip) - 1)
        gain == 0 ? total : how <= 0 ? total + wave : how == 1 ? total*(1 + wave)
            : how == 2 ? max(total, a + wave) : min(total, a + wave)
    }
    signal(t) = {
        one = layered(a, t, b, b_type, b_skew, b_frq, b_phs, b_layer)
        two = layered(one, t, c, c_type, c_skew, c_frq, c_phs, c_layer)
        three = layered(two, t, d, d_type, d_skew, d_frq, d_phs, d_layer)
        four = layered(three, t, e, e_type, e_skew, e_frq, e_phs, e_layer)
        1 + mix*(layered(four, t, f, f_type, f_skew, f_frq, f_phs, f_layer) - 1)
    }
    scaled(value, factor) = {
        far = abs(value); gain = abs(factor); low = gain > 1 ? 1/gain : gain; end = fade_end(gain)
        rising = far/nonzero(low + sqrt(low^2 + (1 - 2*low)*far))
        fading = gain < 1 ? 1 - sqrt((far - 1)/(end - 1)) : gain - sqrt((gain - 1)^2 + far - 1)
        bent = far > end ? far : far + (gain - 1)*(far <= 1 ? rising : fading)^2
        is_smooth ? ((value < 0) == (factor < 0) ? bent : -bent) : value*factor
    }
    raised(exponent) = nonzero(r2)^(exponent/2)
    draw = random(); hump = draw + random(); band = 1 + 0.1*power*(hump - 1); core = (hump + 0.002*random())/2.002
    ring = r*(2 - power^2) - 2*power^2*floor(r/(2*nonzero(power^2)) + 0.5)
    turns = form == 21 || form == 22 || form == 27
    t = form == 4 ? 2*asin(2*random() - 1) : 2 <= form <= 3 || 19 <= form <= 20 ? tau*random() - pi
        : form == 13 || form == 23 || turns ? raised(power) : form == 15 ? theta/2 + pi*(draw < 0.5)
        : form == 16 ? pi*raised(power) : form == 17 ? ring : form == 18 ? x : theta
    level = signal(t); at_x = signal(x); at_y = signal(y)
    sine(angle, height) = is_smooth ? (1 - mix)*sin(angle) + height - 1 : height*sin(angle)
    s = sine(t, level); co = sine(t + pi/2, signal(t + pi/2))
    shaped = scaled(form == 0 ? raised(power + 1) : form == 1 ? 4*r/(r2 + 4) : form == 2 ? nonzero(core)^power
        : form == 3 ? nonzero(hump/2)^-power : form == 4 || form == 19 ? band : r, level)
    size = form == 2 ? core*shaped : form == 20 ? level + 0.1*nonzero(draw)^power : form == 26 ? shaped^power
        : form == 27 ? r : turns ? t : shaped
    angle = turns ? theta + level - 1 : t
    k = form == 14 || form == 18 ? raised(power) : form == 15 ? raised(power/2) : form == 16 ? theta/pi
        : form == 17 ? theta : ring
    is_sine = form == 16 || form == 17 || form == 28;
    form < 0 ? 0 : form == 4 ? t/pi : form == 6 || form == 8 ? scaled(x, at_y) : form == 9 || form == 11 ? x + at_y - 1
        : form == 7 || form == 10 || form == 24 ? x : form == 12 ? at_x - 1 + (1 - mix)*sin(x)
        : form == 13 ? s*x - co*y : form == 14 ? s/k : form == 15 ? k*co : is_sine || form == 18 ? k*s
        : form == 23 ? x + (level - 1)*cos(theta) : form == 25 ? 2*(at_y - 1) - x : size*sin(angle),
    form < 0 ? 0 : form == 4 ? shaped - 1 : 7 <= form <= 8 ? scaled(y, at_x) : 10 <= form <= 11 ? y + at_x - 1
        : form == 6 || form == 9 ? y : form == 12 ? at_y - 1 + (1 - mix)*sin(y)
        : form == 13 ? co*x + s*y : is_sine || form == 14 ? k*co : form == 15 ? k*s : form == 18 ? k*y
        : form == 23 ? y - (level - 1)*sin(theta) : 24 <= form <= 25 ? 2*(at_x - 1) - y : size*cos(angle)";

const SYNTH: Definition = flat("synth", PARAMETERS, TEXT).switches(SWITCHES);

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    SYNTH.using("form = clamp(round(mode), 0, 26); is_smooth = smooth >= 0.5
        fade_end(gain) = max(1/max(gain, eps), 2*gain)"),
    // Its modes from 12 on have other numbers, and its disc replaces the earlier terms.
    SYNTH.using("n = round(mode); is_smooth = round(smooth) == 1; fade_end(gain) = max(2 - gain, 2*gain)
        form = n < 12 ? n : n < 14 ? n + 7 : n < 16 ? n + 8 : n == 16 ? 27 : n < 20 ? n + 7 : n == 1006 ? 28
            : 1000 < n < 1008 ? n - 989 : -1
        kept_x = form == 16 ? 0 : is_pre ? x : sum_x; kept_y = form == 16 ? 0 : is_pre ? y : sum_y")
        .named("synth_jwildfire").jwildfire_defaults(&[("a", 1.0), ("mix", 1.0)]),
];
