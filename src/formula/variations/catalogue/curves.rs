//! Maps of the plane, and curves in it.

use std::f64::consts::{PI, TAU};

use super::{Definition, define, flat};
use crate::formula::variations::definition::ParameterList;

/// The square about the origin that the point is on. A lap of it is 8 long, and starts on the x axis.
const SQUARE: &str = "side = max(abs(x), abs(y))
    lap = abs(x) > abs(y) ? (x > 0 ? 0 : 4) + y/x : (y > 0 ? 2 : 6) - x/nonzero(y)
    across(t) = clamp(abs(t - 4) - 2, -1, 1); down(t) = t > 7 ? t - 8 : clamp(2 - abs(t - 2), -1, 1)";

/// Turns alternate rings, in which `t` is taken modulo `size`, by two angles.
const TARGET: &str = "turned(t, first, second) = phi + (0 < size && mod(t, size) < size/2 ? first : second)";

/// These replace the earlier terms of the sum.
const REPLACING: &str = "kept_x = 0; kept_y = 0";

#[rustfmt::skip]
const ASTERIA: Definition = flat("asteria", &[("alpha", 0.0)],
    "c = cos(pi*alpha); s = sin(pi*alpha); u = w*x; v = w*y
    stays = u^2 + v^2 >= 1 || (abs(u) - 1)^2 + (abs(v) - 1)^2 < 1 && random() > 0.35
    high = u*s + v*c; wide = (u*c + handedness*v*s)*(1 - sqrt(abs(high)*(2 - abs(high))))/sqrt(1 - high^2)
    stays ? u : wide*c + high*s, stays ? v : high*c - wide*s").weighted();

#[rustfmt::skip]
const FUNNEL: Definition = flat("funnel", &[("effect", 8.0)],
    "spread(t) = 1/nonzero(cos(t)) + pi*round(effect); tanh(x)*spread(for_x), tanh(y)*spread(y)");

#[rustfmt::skip]
const ENNEPERS: Definition = flat("ennepers", &[], "w*(x - x^3/3) + x*y^2, w*(y - y^3/3) + y*x^2").weighted();

const SQUIRREL: ParameterList = &[("a", 1.0), ("b", 1.0)];
const HOLE: ParameterList = &[("a", 1.0), ("inside", 0.0)];

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // Squeezes the unit disc into an astroid.
    ASTERIA.using("handedness = -1"),
    ASTERIA.using("handedness = 1").named("asteria_fractorium"),
    // Within the radius Fractorium sets no z, and so repeats that of the variation before.
    define("blob2",
        &[("mode", 0.5), ("n", 1.0), ("radius", 0.0), ("prescale", 1.0), ("postscale", 0.5), ("symmetry", 0.0),
          ("compensation", 0.0)],
        "lean = clamp(symmetry, -1, 1); wave = (sin(n*phi) + lean)/(1 + compensation*abs(lean))
        swell = postscale*abs(wave)^prescale*(mode != 0 ? mode : wave < 0 ? -1 : 1)
        k = r < radius ? w : w*(radius + (r - radius)*swell)/nonzero(r); k*x, k*y, r >= radius ? w*z : is_post ? z : 0")
        .weighted(),
    flat("cardioid", &[("a", 1.0)], "k = sqrt(r2 + sin(a*phi) + 1)/nonzero(r); k*x, k*y"),
    flat("circlize", &[("hole", 0.0)], "k = 4/pi*w*side + hole; k*cos(pi/4*lap), k*sin(pi/4*lap)")
        .using(SQUARE).weighted().jwildfire_defaults(&[("hole", 0.4)]),
    flat("circlize2", &[("hole", 0.0)], "k = side + hole; k*cos(pi/4*lap), k*sin(pi/4*lap)").using(SQUARE),
    flat("squarize", &[], "t = mod(4/pi*phi, 8); r*across(t), r*down(t)").using(SQUARE),
    // A root, taken round squares. Fractorium mirrors the last eighth.
    flat("squish", &[("power", 2.0)],
        "n = max(power, 2); t = (lap + 8*floor(n*random()))/n; side*across(t), side*(t > 7 ? 8 - t : down(t))")
        .using(SQUARE),
    flat("squish_jwildfire", &[("power", 2.0)],
        "n = max(round(power), 2); t = (lap + 8*floor(n*random()))/n; side*across(t), side*down(t)").using(SQUARE),
    flat("circus", &[("scale", 1.0)], "k = r2 <= 1 ? scale : 1/scale; k*x, k*y").jwildfire_defaults(&[("scale", 0.92)]),
    flat("crescents", &[], "k = (cosh(y) + 1)*sin(x)^2; k*sin(x), k*cos(x)"),
    flat("mask", &[], "k = (cosh(y) + 1)*sin(x)^2/nonzero(r2); k*sin(x), k*cos(x)"),
    flat("mask_jwildfire", &[("xshift", 0.0), ("yshift", 0.0), ("ushift", 1.0), ("xscale", 1.0), ("yscale", 1.0)],
        "u = xscale*x + xshift; hide = r2 == 0; k = hide ? 0 : (cosh(yscale*y + yshift) + ushift)*sin(u)^2/r2
        k*sin(u), k*cos(u)"),
    flat("curvature", &[], "w/nonzero(r), phi").weighted(),
    flat("cylinder2", &[], "x/sqrt(x^2 + 1), y"),
    // A hyperbolic cotangent, with fringes that crowd where a coordinate nears ±1.
    flat("dragonfire",
        &[("c1", 0.5), ("c2", 0.25), ("fuzzyMode", 0.0), ("fuzzyRadius", 1.0), ("fuzzyInterpolationMode", 0.0),
          ("fuzzyInterpolationPosition", 1.0), ("logScalarFuzzy", TAU), ("adjustedFuzzyScalar", 0.5)],
        "up = c1*exp(x); back = c2/nonzero(up); k = w/nonzero(up + back - cos(y))
        form = floor(fuzzyMode); easing = floor(fuzzyInterpolationMode); t = pi*fuzzyInterpolationPosition
        eased = easing == 2 ? cos(t) : easing == 3 ? tan(t) : easing == 4 ? sinh(t) : asinh(t)
        share = easing < 1 ? 1 : easing == 1 ? fuzzyInterpolationPosition : (1 - eased)*adjustedFuzzyScalar
        fringed(v, phase) = {
            wave = cos(logScalarFuzzy/nonzero(log(abs(nonzero(v))))); step = wave < 0 ? -fuzzyRadius : fuzzyRadius
            moved = form == 1 ? v + wave : form == 2 ? v*sin(wave) : form == 3 ? v*exp(sin(wave))
                : v + (form == 4 ? step : exp(form == 5 ? step : sin(step + phase)))
            form < 1 ? v : mix(v, moved, share)
        }
        fringed(k*(up - back), 0), fringed(k*sin(y), pi/2)")
        .weighted().switches(&["fuzzyMode", "fuzzyInterpolationMode"]),
    // Shifts a disc, and mirrors the part that would leave it.
    flat("eclipse", &[("shift", 0.0)],
        "room = w^2 - y^2; moved = x + w*(fmod(shift + 2*sign(shift), 4) - 2*sign(shift))
        w > 0 && x^2 <= room ? (moved^2 >= room ? -x : moved) : x, y").jwildfire_defaults(&[("shift", 0.1)]),
    ENNEPERS,
    ENNEPERS.using(REPLACING).named("ennepers_jwildfire"),
    flat("flowerdb", &[("petals", 6.0), ("petal_split", 0.0), ("petal_spread", 1.0)],
        "k = abs((petal_spread + sin(petals*phi))*cos(petals*petal_split*phi)); k*x, k*y"),
    // By quadrant: spherical, loonie, lazysusan and linear.
    flat("fourth", &[("spin", PI), ("space", 0.0), ("twist", 0.0), ("x", 0.0), ("y", 0.0)],
        "u = x - own_x; v = y + own_y; far = hypot(u, v); angle = far < w ? spin + twist*(w - far) : 0
        push = w*(far < w ? 1 : 1 + space/nonzero(far)); is_turned = x < 0 && y > 0
        k = w*(x > 0 && y > 0 ? 1/r2 : x > 0 && y < 0 && r2 < w^2 ? sqrt(w^2/r2 - 1) : 1)
        is_turned ? push*(u*cos(angle) - v*sin(angle)) + own_x : k*x,
        is_turned ? push*(u*sin(angle) + v*cos(angle)) - own_y : k*y")
        .weighted().jwildfire_defaults(&[("space", 0.1), ("twist", 0.2), ("x", 0.3), ("y", 0.12)]),
    FUNNEL.using("for_x = y"),
    FUNNEL.using("for_x = x").named("funnel_jwildfire"),
    flat("henon", &[("a", 0.5), ("b", 1.0), ("c", 1.0)], "c - a*x^2 + y, b*x"),
    flat("lozi", &[("a", 0.5), ("b", 1.0), ("c", 1.0)], "c - a*abs(x) + y, b*x"),
    flat("hole", HOLE,
        "gap = abs(phi/pi + 1)^a; k = inside >= 0.5 ? w*gap/(r + gap) : w*r + gap; k*cos(phi), k*sin(phi)")
        .weighted().switches(&["inside"]),
    flat("hole_jwildfire", HOLE,
        "gap = abs(phi/pi + 1)^a; k = inside >= 0.5 ? gap/(r2 + gap) : sqrt(r2 + gap); k*cos(phi), k*sin(phi)")
        .switches(&["inside"]),
    // Opens a hole and keeps areas, as a drop does in marbling.
    flat("inkdrop", &[("r", 0.5), ("x", 0.0), ("y", 0.0)],
        "u = x - own_x; v = y - own_y; k = sqrt(1 + max(own_r, 0)^2/nonzero(u^2 + v^2)); own_x + k*u, own_y + k*v"),
    flat("lens", &[], "(x^2 - y^2)/2, x*y"),
    flat("Lissajous", &[("tmin", -PI), ("tmax", PI), ("a", 3.0), ("b", 2.0), ("c", 0.0), ("d", 0.0), ("e", 0.0)],
        "t = mix(tmin, tmax, random()); drift = c*t + e*(random() - 0.5); sin(a*t + d) + drift, sin(b*t) + drift")
        .blur(),
    flat("spirograph",
        &[("a", 3.0), ("b", 2.0), ("d", 1.0), ("tmin", -1.0), ("ymin", -1.0), ("tmax", 1.0), ("ymax", 1.0),
          ("c1", 0.0), ("c2", 0.0)],
        "t = mix(tmin, tmax, random()); drift = mix(ymin, ymax, random()); rolled = (a + b)/b*t; arm = a + b + d
        arm*cos(t) - c1*cos(rolled) + drift, arm*sin(t) - c2*sin(rolled) + drift")
        .blur().jwildfire_defaults(&[("d", 0.0)]),
    flat("mcarpet", &[("x", 0.0), ("y", 0.0), ("twist", 0.0), ("tilt", 0.0)],
        "k = 4/(r2 + 4); k*own_x*x + 1 - twist*x^2 + y, k*own_y*y + tilt*x")
        .jwildfire_defaults(&[("x", 1.0), ("y", 0.75), ("twist", 0.5), ("tilt", -0.25)]),
    flat("petal", &[], "k = cos(x)*cos(y)^3; k*cos(x)^3, k*sin(x)^3"),
    flat("q_ode",
        &[("01", 1.0), ("02", -1.0), ("03", 0.0), ("04", 0.0), ("05", 0.0), ("06", 0.0),
          ("07", 1.0), ("08", 0.0), ("09", 0.0), ("10", 0.0), ("11", 0.0), ("12", 0.0)],
        "own_01 + x*(w*own_02 + own_03*x + own_04*y) + y*(own_05 + own_06*y),
        own_07 + x*(own_08 + own_09*x + own_10*y) + y*(w*own_11 + own_12*y)")
        .weighted().jwildfire_defaults(&[("01", 0.0), ("02", 1.0), ("07", 0.0), ("08", 1.0)])
        .jwildfire_names(&[("q_ode01", "01"), ("q_ode02", "02"), ("q_ode03", "03"), ("q_ode04", "04"),
            ("q_ode05", "05"), ("q_ode06", "06"), ("q_ode07", "07"), ("q_ode08", "08"), ("q_ode09", "09"),
            ("q_ode10", "10"), ("q_ode11", "11"), ("q_ode12", "12")]),
    define("rays1", &[], "k = r2*(cos(r)/nonzero(sin(r)) + 4/pi^2*w); k/nonzero(x), k/nonzero(y)").using(REPLACING),
    define("rays2", &[], "k = 0.1*r2/cos(r2*tan(1/nonzero(r2))); k/nonzero(x), k/nonzero(y)").using(REPLACING),
    define("rays3", &[],
        "k = 0.1*r2/sqrt(cos(sin(r2^2)*sin(1/nonzero(r2^2)))); k*cos(r2)/nonzero(x), k*tan(r2)/nonzero(y)")
        .using(REPLACING),
    flat("sigmoid", &[("shiftx", 1.0), ("shifty", 1.0)],
        "curve(t, shift) = {
            rise = tanh(2.5*t*(0 < abs(shift) < 1 ? 1/shift : shift))
            abs(w)*(-1 < shift < 0 ? -2 - rise : rise)
        }
        curve(x, shiftx), curve(y, shifty)").weighted(),
    flat("spiralwing", &[], "k = sin(y^2)/nonzero(r2); k*cos(x^2), k*sin(x^2)"),
    flat("squirrel", SQUIRREL, "t = sqrt(max(a*x^2 + b*y^2, 0)); cos(t)*tan(x), sin(t)*tan(y)"),
    flat("squirrel_jwildfire", SQUIRREL, "t = sqrt(a*x^2 + b*y^2); cos(t)*tan(x), sin(t)*tan(y)").using(REPLACING),
    flat("stwin", &[("distort", 1.0), ("offset_xy", 0.0), ("offset_x2", 0.0), ("offset_y2", 0.0)],
        "u = (w*x)^2 + 0.04*offset_x2; v = (w*y)^2 + 0.04*offset_y2
        ripple = (u - v)/(u + v == 0 ? 400 : u + v)*sin(0.1*pi*distort*(w*(x + y) + 2*offset_xy))
        w*x + ripple, w*y + ripple").weighted(),
    // The weight has no effect on the first two.
    flat("target", &[("even", 0.0), ("odd", 0.0), ("size", 1.0)],
        "angle = turned(log(r), even, odd); r*cos(angle), r*sin(angle)").using(TARGET).weighted(),
    flat("target_sp", &[("twist", 0.0), ("n_of_sp", 1.0), ("size", 2.0), ("tightness", 0.625)],
        "angle = turned(tightness*log(r) + trunc(n_of_sp)*(phi/pi + 1), pi*twist, pi*(twist - 1))
        r*cos(angle), r*sin(angle)").using(TARGET).weighted(),
    flat("target0", &[("even", 0.0), ("odd", 0.0), ("size", 0.0)],
        "angle = turned(log(r), even, odd); r*cos(angle), r*sin(angle)").using(TARGET),
    flat("target2", &[("even", 0.0), ("odd", 0.0), ("size", 1.0), ("thightness", 0.0)],
        "angle = turned(thightness*log(r) + phi/pi + 1, even, odd); r*cos(angle), r*sin(angle)").using(TARGET),
    // Swaps two discs, and mirrors each.
    flat("trade", &[("r1", 1.0), ("d1", 1.0), ("r2", 1.0), ("d2", 1.0)],
        "right = max(r1, eps); left = max(own_r2, eps); at_right = right + max(d1, 0); at_left = -left - max(d2, 0)
        u = (x > 0 ? at_right : at_left) - x; k = x > 0 ? left/right : right/left
        is_inside = u^2 + y^2 <= (x > 0 ? right : left)^2
        is_inside ? k*u + (x > 0 ? at_left : at_right) : x, is_inside ? k*y : y"),
    // A horseshoe whose two factors can be waves.
    flat("unicorngaloshen",
        &[("mult_x", 1.0), ("mult_y", 1.0), ("sine", 0.0), ("sin_x_amplitude", 1.0), ("sin_x_freq", 0.1),
          ("sin_y_amplitude", 2.0), ("sin_y_freq", 0.2), ("mode", 0.0)],
        "phase(t, gain, angle) = mode <= 0 ? t : mode <= 1 ? exp(-t) : mode <= 2 ? 1/nonzero(t)
            : mode <= 3 ? gain*log(abs(t)) : angle
        a = sine <= 0 ? sin_x_amplitude : 1 + sin_x_amplitude*sin(pi*sin_x_freq*phase(x, 1, theta))
        b = sine <= 0 ? sin_y_amplitude : 2 + sin_y_amplitude*sin(pi*sin_y_freq*phase(y, sin_y_amplitude, phi))
        k = 1/nonzero(sqrt(mult_x*x^2 + mult_y*y^2)); k*a*(x - y)*(x + mult_y*y), k*b*x*y")
        .switches(&["sine", "mode"]),
    flat("xheart", &[("angle", 0.0), ("ratio", 0.0)],
        "turn = pi/8*(2 + angle); u = 4*x/(r2 + 4); v = (6 + 2*ratio)*y/(r2 + 4)
        wide = u*cos(turn) - v*sin(turn); high = u*sin(turn) + v*cos(turn); wide, wide > 0 ? high : -high"),
];
