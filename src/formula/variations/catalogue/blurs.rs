//! Variations that smear a point, or replace it by one drawn from a shape.

use super::super::definition::FlatZ::Untouched;
use super::{Definition, define};

/// A star has a tip at 1 and a notch at `range` for each of `power`. `side` is one of its sides, at random, and
/// `star_x` and `star_y` give the point that is `t` of the way from its tip to the notch on either `hand`.
macro_rules! with_star {
    ($text:expr) => {
        concat!(
            "slot = 2*power*random(); side = trunc(slot); along = slot - side; odd = fmod(side, 2) == 0 ? -1 : 1
            half = pi/nonzero(power); tip = 2*half*trunc(side/2)
            outward(t) = abs(1 - t*abs(1 - range*cos(half))); across(t) = t*range*sin(half)
            star_x(t, hand) = hand*across(t)*cos(tip) + outward(t)*sin(tip)
            star_y(t, hand) = hand*across(t)*sin(tip) - outward(t)*cos(tip)\n",
            $text
        )
    };
}

// A depth blur's size, `reach`, grows from 0 at a circle or an ellipse.
const PAST_CIRCLE: &str = "reach = blur/10*max(r - radius, 0)";
const PAST_ELLIPSE: &str = "past = hypot((x - x0)/nonzero(mulx), (y - y0)/nonzero(muly)) - radius
    reach = past > 0 ? blur/10*past^exp : 0";
const DEPTH_GAUSSIAN: &str =
    "k = reach*sqrt(-2*log(1 - random())); angle = tau*random(); x + k*cos(angle), y + k*sin(angle)";
const DEPTH_NGON: &str = "angle = tau*random(); sector = tau/nonzero(power)
    k = reach/cos(mod(angle + sector/2, sector) - sector/2); x + k*cos(angle), y + k*sin(angle)";
const DEPTH_SINE: &str = "k = reach/pi*acos(2*(1 - random())^max(power, 0) - 1); angle = tau*random()
    x + k*cos(angle), y + k*sin(angle)";

#[rustfmt::skip]
const DEPTH_NGON2: Definition = define("depth_ngon2",
    &[("power", 5.0), ("blur", 1.0), ("radius", 1.0), ("x0", 0.0), ("y0", 0.0), ("mulx", 1.0), ("muly", 1.0), ("exp", 1.0)],
    DEPTH_NGON).z(Untouched);

#[rustfmt::skip]
const FARBLUR: Definition = define("farblur",
    &[("x", 1.0), ("y", 1.0), ("z", 1.0), ("x_origin", 0.0), ("y_origin", 0.0), ("z_origin", 0.0)],
    "k = far*bell(); around = tau*random(); down = tau*random()
    own_x*k*sin(down)*cos(around), own_y*k*sin(down)*sin(around), own_z*k*cos(down)");

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("blur_linear", &[("length", 0.0), ("angle", 0.0)], "k = length*random(); x + k*cos(angle), y + k*sin(angle)")
        .z(Untouched).jwildfire_defaults(&[("length", 1.0), ("angle", 0.5)]),
    define("blur_pixelize", &[("size", 0.1), ("scale", 1.0)],
        "pixel = nonzero(size); spread(v) = pixel*(floor(v/pixel) + 0.5 + scale*(random() - 0.5)); spread(x), spread(y)"),
    define("blur_zoom", &[("length", 0.0), ("x", 0.0), ("y", 0.0)],
        "k = length*random(); x + k*(x - own_x), y + k*(y + own_y)")
        .jwildfire_defaults(&[("length", 0.24), ("x", 0.2), ("y", -0.1)]),
    define("rblur", &[("strength", 1.0), ("offset", 1.0), ("center_x", 0.0), ("center_y", 0.0)],
        "k = 2*strength*max(hypot(x - center_x, y - center_y) - offset, 0); x + k*(random() - 0.5), y + k*(random() - 0.5)")
        .z(Untouched).jwildfire_defaults(&[("center_y", 1.0)]),
    FARBLUR.using("far = (x - x_origin)^2 + (y - y_origin)^2 + (z - z_origin)^2"),
    FARBLUR.named("farblur_jwildfire").blur()
        .using("far = (sum_x - x_origin)^2 + (sum_y - y_origin)^2 + (sum_z - z_origin)^2"),
    // Past the inner circle points are blurred, and more and more of them go to the origin.
    define("vignette",
        &[("posx", 0.0), ("posy", 0.0), ("inner_radius", 0.5), ("fade_radius", 0.5), ("power", 4.0), ("blur", 1.0)],
        "past = (hypot(x - posx, y - posy) - abs(inner_radius))/abs(nonzero(fade_radius))
        luck = random()^(1/abs(nonzero(power))); k = blur*(max(past, 0)*random())^2; angle = tau*random()
        gone = past < 0 ? inner_radius < 0 : fade_radius >= 0 ? 1 - luck < past : luck > past
        gone ? 0 : x + k*cos(angle), gone ? 0 : y + k*sin(angle)").z(Untouched),

    define("depth_blur", &[("power", 5.0), ("range", 0.401623), ("blur", 1.0), ("radius", 1.0)],
        with_star!("k = reach*sqrt(random()); x + k*star_x(along, -odd), y + k*star_y(along, -odd)"))
        .using(PAST_CIRCLE).z(Untouched),
    define("depth_blur2",
        &[("power", 5.0), ("range", 0.401623), ("blur", 1.0), ("radius", 1.0), ("x0", 0.0), ("y0", 0.0),
          ("mulx", 1.0), ("muly", 1.0), ("exp", 1.0)],
        with_star!("k = reach*sqrt(random()); x + k*star_x(along, odd), y + k*star_y(along, odd)"))
        .using(PAST_ELLIPSE).z(Untouched),
    define("depth_gaussian", &[("blur", 1.0), ("radius", 1.0)], DEPTH_GAUSSIAN).using(PAST_CIRCLE).z(Untouched),
    // Fractorium multiplies by the squares of the axes here, where the others divide by the axes.
    define("depth_gaussian2",
        &[("blur", 1.0), ("radius", 1.0), ("x0", 0.0), ("y0", 0.0), ("mulx", 1.0), ("muly", 1.0), ("exp", 1.0)],
        DEPTH_GAUSSIAN).z(Untouched)
        .using("past = hypot((x - x0)*mulx^2, (y - y0)*muly^2) - radius; reach = past > 0 ? blur/10*past^exp : 0"),
    define("depth_ngon", &[("power", 5.0), ("blur", 1.0), ("radius", 1.0)], DEPTH_NGON).using(PAST_CIRCLE).z(Untouched),
    DEPTH_NGON2.using(PAST_CIRCLE),
    DEPTH_NGON2.named("depth_ngon2_fractorium").using(PAST_ELLIPSE),
    define("depth_sine", &[("power", 1.0), ("blur", 1.0), ("radius", 1.0)], DEPTH_SINE)
        .using(PAST_CIRCLE).z(Untouched).switches(&["power"]),
    define("depth_sine2",
        &[("power", 1.0), ("blur", 1.0), ("radius", 1.0), ("x0", 0.0), ("y0", 0.0), ("mulx", 1.0), ("muly", 1.0), ("exp", 1.0)],
        DEPTH_SINE).using(PAST_ELLIPSE).z(Untouched).switches(&["power"]),

    define("circleblur", &[], "k = sqrt(random()); angle = tau*random(); k*cos(angle), k*sin(angle)").blur().z(Untouched),
    define("sphereblur", &[("power", 1.0)],
        "size = (acos(2*(1 - random())^max(power, 0) - 1)/pi)^(2/3); height = 2*random() - 1
        k = size*sqrt(1 - height^2); angle = tau*random(); k*cos(angle), k*sin(angle), size*height").blur(),
    // The points of a square that are outside the heart go to its outline.
    define("blur_heart", &[("p", 0.5), ("a", -0.6), ("b", 0.7)],
        "u = 2*random() - 1; v = 2*random() - 1
        outline = (a*(abs(u)^p - 1) + (v < 0 ? -b : b)*sqrt(1 - u^2))/nonzero(abs(a) + abs(b))
        u, v < 0 ? max(v, outline) : min(v, outline)").blur().z(Untouched),
    define("starblur", &[("power", 5.0), ("range", 0.4016228317)],
        with_star!("k = sqrt(random()); k*star_x(along, odd), k*star_y(along, odd)")).blur().z(Untouched),
    define("starblur2", &[("power", 5.0), ("range", 0.401622831772), ("hole", 0.5), ("stripes", 5.0), ("width", 0.2)],
        with_star!("count = nonzero(abs(stripes)); part = width*fract(along*count)
        t = (floor(along*count) + (odd > 0 ? 1 - part : part))/count; k = sqrt(mix(min(hole^2, 1), 1, random()))
        k*star_x(t, odd), k*star_y(t, odd)")).z(Untouched),
    // A filled polygon. `spoke` draws a place along one side, from 0 to 1, and `rim` is the side's distance there.
    // Stripes gather the spokes about every second of 2·|numStripes| places.
    define("nBlur",
        &[("numEdges", 3.0), ("numStripes", 0.0), ("ratioStripes", 1.0), ("ratioHole", 0.0), ("circumCircle", 0.0),
          ("adjustToLinear", 1.0), ("equalBlur", 1.0), ("exactCalc", 0.0), ("highlightEdges", 1.0)],
        "n = max(round(numEdges), 3); sector = tau/n; stripes = round(numStripes); places = 2*abs(stripes)
        is_round = circumCircle >= 0.5; is_exact = exactCalc >= 0.5 && !is_round; is_even = equalBlur >= 0.5
        bend = (stripes < 0 ? 7.5 : 13)/n^1.3*(is_round ? 0.1 : max(highlightEdges, 0.1))
        width = clamp(stripes < 0 ? 2 - ratioStripes : ratioStripes, 0, 2)
        striped(t) = {
            place = round(t*places); off = 2*(t*places - place); hand = off > 0 ? 1 : -1
            moves = mod(place, 2) == (stripes > 0); near = moves ? off - hand : off
            gathered = width >= 1 ? near*width : abs(near) > width ? (near - sign(near)*width)*width/(1 - width) : near
            (place + moves*hand + gathered/2)/places
        }
        spoke() = {
            t = is_exact ? random() : 0.5 + atan(bend*(random() - 0.5))/(2*atan(bend/2))
            stripes == 0 ? t : striped(t)
        }
        rim(t) = cos(sector/2)/cos(sector*(t - 0.5))
        depth() = is_even ? sqrt(random()) : random()
        at = spoke()
        for attempt from 1 to 8 while is_exact && random() > (is_even ? rim(at)^2 : rim(at)) { at = spoke() }
        hole = clamp(ratioHole, 0, is_exact ? 0.95 : 1); inner = hole*rim(at); outer = is_round ? 1 : rim(at)
        first = outer*depth(); rough = first < inner ? mix(inner, outer, depth()) : first
        exact = outer*(is_even ? sqrt(mix(hole^2, 1, random())) : mix(hole, 1, random()))
        breadth = adjustToLinear >= 0.5 ? sin(sector/2*(floor(n/2) - (mod(n, 4) == 0))) : 1
        k = (is_exact ? exact : rough)/breadth; angle = sector*(floor(n*random()) + at - 0.5)
        k*sin(angle), k*cos(angle)")
        .z(Untouched).switches(&["numEdges", "numStripes", "circumCircle", "adjustToLinear", "equalBlur", "exactCalc"]),
    // Rings, each lower than the one inside it.
    define("concentric", &[("radius", 1.0), ("density", 10.0), ("R_blur", 0.0), ("Z_blur", 0.0)],
        "level = floor(density*random())/nonzero(density); k = level*radius + R_blur*(2*sqrt(random()) - 1)
        angle = tau*random(); k*cos(angle), k*sin(angle), Z_blur*(2*random() - 1) - level").using(ALONE).blur(),
    // Blocks whose heights come from Wang's hash. The weight has no effect.
    define("randCubes", &[("blockSize", 1.0), ("blockHeight", 1.0), ("spread", 3.0), ("seed", 1.0), ("density", 1.0)],
        "stir(a, bits) = xor(a, wrapping_add(shift_right(a, bits), wrapping_mul(shift_right(a, 31), -2^(32 - bits))))
        luck(a) = stir(wrapping_mul(stir(wrapping_mul(xor(stir(a, 16), 61), 9), 4), 668265261), 15)/2147483647
        draw() = floor(log(1 - random())*(random() < 0.5 ? spread : -spread))
        i = draw(); j = draw(); height = luck(i*round(seed)) + luck(i + j*round(seed)); new_color = height/2
        blockSize*(i*density + random()), blockSize*(j*density + random()), blockHeight*height*random()^0.125")
        .using(ALONE).weighted().blur(),
];

/// As a term of the sum, it takes the place of the earlier ones.
const ALONE: &str = "kept_x = is_summed ? 0 : x; kept_y = is_summed ? 0 : y; kept_z = is_summed ? 0 : z";
