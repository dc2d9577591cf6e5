//! Surfaces and solids.

use std::f64::consts::TAU;

use super::{Definition, define, flat};
use crate::formula::variations::definition::ParameterList;

const BLADE: Definition = define(
    "blade3D",
    &[],
    "t = w*r*random(); x*(cos(t) + sin(t)), x*(cos(t) - sin(t)), height*(sin(t) - cos(t))",
);

/// A sphere with stripes and polar caps cut out. With `modusBlur`, what is cut is moved onto the rest.
/// The prelude gives the count of `stripes`, and the latitude that a single cap's points are moved to.
#[rustfmt::skip]
const STRIPED_BUBBLE: Definition = define("bubbleT3D",
    &[("number_of_stripes", 0.0), ("ratio_of_stripes", 1.0), ("angle_of_hole", 0.0), ("exponentZ", 1.0),
      ("symmetryZ", 0.0), ("modusBlur", 0.0)],
    "half = pi/abs(stripes); solid = half*clamp(ratio_of_stripes, 0.01, 1.99); gap = 2*half - solid
    within = mod(theta, 2*half); is_cut = stripes < 0 ? within < solid : stripes > 0 && within > solid
    blurs = modusBlur >= 0.5; is_even = stripes == -1 || stripes > 0 && ratio_of_stripes == 1
    spin = blurs && is_cut ? (is_even ? half : within - (within - solid)*(stripes < 0 ? gap/solid : solid/gap)) : 0
    k = 4/(r2 + 4); height = 2*k^exponentZ - 1; girth = k^2*r2
    polar = pi - (exponentZ <= 2 ? acos(height/(girth + height^2)) : atan2(girth^2, height))
    has_two = symmetryZ >= 0.5; hole = pi/360*(has_two ? min(abs(angle_of_hole), 179.9) : angle_of_hole)
    edge = hole < 0 ? -hole : pi - hole; cap = pi - edge
    is_in_cap = hole < 0 ? polar < edge : polar > edge || has_two && polar < cap
    latitude = has_two ? (polar > edge ? (pi - polar)/cap - 0.5 : 0.5 - polar/cap)*(pi - 2*cap)
        : uncapped(polar, edge, hole < 0)
    moves = blurs && exponentZ == 1 && is_in_cap; is_gone = r2 == 0 || is_cut && !blurs || is_in_cap && !moves
    size = is_gone ? 0 : moves ? k*cos(latitude)/sin(polar) : k
    size*(x*cos(spin) - y*sin(spin)), size*(x*sin(spin) + y*cos(spin)),
    is_gone ? 0 : moves ? -height*sin(latitude)/cos(polar) : height")
    .switches(&["number_of_stripes", "angle_of_hole", "exponentZ", "symmetryZ", "modusBlur"]);

#[rustfmt::skip]
const HO: Definition = define("ho", &[("xpow", 3.0), ("ypow", 3.0), ("zpow", 3.0)],
    "bent(t, power) = base(t)^power + power*t
    bent(cos(x)*cos(y), xpow) + atan2(y^2, z^2)/4, bent(sin(x)*cos(y), ypow) + atan2(x^2, z^2)/4, bent(sin(y), zpow)")
    .switches(&["xpow", "ypow", "zpow"]);

/// The place on a band of `twists` half turns at the angle `t`, `s` from its middle, and then tilted.
const BAND: &str = "band(axis, t, s, twists) = {
        out = radius + s*cos(twists*t/2); up = s*sin(twists*t/2); a = tau*rotate_x; b = tau*rotate_y
        depth = up*cos(b) - out*sin(t)*sin(b)
        axis == 0 ? out*cos(t)*cos(a) - depth*sin(a) : axis == 1 ? out*sin(t)*cos(b) + up*sin(b)
            : depth*cos(a) + out*cos(t)*sin(a)
    }";

const PIE: ParameterList = &[("slices", 6.0), ("rotation", 0.5), ("thickness", 0.5)];

/// Two superformulas, round and up, make a ball or a torus. The prelude gives the power of each.
#[rustfmt::skip]
const SUPER_SHAPE: Definition = define("SuperShape3D",
    &[("rho", 9.9), ("phi", 2.5), ("m1", 6.0), ("m2", 3.0), ("a1", 1.0), ("a2", 1.0), ("b1", 1.0), ("b2", 1.0),
      ("n1_1", 1.0), ("n1_2", 1.0), ("n2_1", 1.0), ("n2_2", 1.0), ("n3_1", 1.0), ("n3_2", 1.0), ("spiral", 0.0),
      ("toroidmap", 0.0)],
    "lobes(t, a, b, n1, n2, n3) = (abs(cos(t/4)/a)^n2 + abs(sin(t/4)/b)^n3)^power(n1)
    around = 2/pi*rho*random(); up = 2/pi*own_phi*(2*random() - 1)
    wide = lobes(m1*around, a1, b1, n1_1, n2_1, n3_1) + spiral*around; high = lobes(m2*up, a2, b2, n1_2, n2_2, n3_2)
    k = toroidmap >= 0.5 ? wide + high*cos(up) : wide*high*cos(up); k*cos(around), k*sin(around), high*sin(up)")
    .blur().switches(&["toroidmap"]);

#[rustfmt::skip]
const COLOR_SCALE: Definition = define("colorscale_wf",
    &[("scale_x", 0.0), ("scale_y", 0.0), ("scale_z", 0.5), ("offset_z", 0.0), ("reset_z", 0.0), ("sides", 0.0)],
    "kept_z = reset_z > 0 ? 0 : is_pre ? z : sum_z
    w*scale_x*x, w*scale_y*y, (w*scale_z*color + offset_z)*(reset_z <= 0 && sides > 0 ? random() : 1)")
    .weighted().switches(&["reset_z", "sides"]);

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("affine3D",
        &[("translateX", 0.0), ("translateY", 0.0), ("translateZ", 0.0), ("scaleX", 1.0), ("scaleY", 1.0),
          ("scaleZ", 1.0), ("rotateX", 0.0), ("rotateY", 0.0), ("rotateZ", 0.0), ("shearXY", 0.0), ("shearXZ", 0.0),
          ("shearYX", 0.0), ("shearYZ", 0.0), ("shearZX", 0.0), ("shearZY", 0.0)],
        "turned(along, across, degrees) = along*cos(pi/180*degrees) + across*sin(pi/180*degrees)
        a = scaleX*x; b = scaleY*y; c = scaleZ*z
        u = a + shearXY*b + shearXZ*c; v = b + shearYX*a + shearYZ*c; t = c + shearZX*a + shearZY*b
        high = turned(v, -t, rotateX); deep = turned(t, v, rotateX); wide = turned(u, deep, rotateY)
        turned(wide, -high, rotateZ) + translateX, turned(high, wide, rotateZ) + translateY,
        turned(deep, -u, rotateY) + translateZ"),
    BLADE.using("height = z"),
    BLADE.using("height = y").named("blade3D_jwildfire"),
    define("bubble2", &[("x", 1.0), ("y", 1.0), ("z", 0.0)],
        "k = 4/(r2 + z^2 + 4); k*own_x*x, k*own_y*y, z + own_z*(k*z + (z >= 0 ? 1 : -1))"),
    define("bubble_wf", &[], "k = 4/(r2 + 4); k*x, k*y, random() < 0.5 ? 1 - 2*k : 2*k - 1"),
    STRIPED_BUBBLE.using("stripes = round(number_of_stripes)
        uncapped(polar, edge, is_inverted) = {
            span = nonzero((pi - edge)*edge - pi/2); is_inverted ? pi - polar/span : (pi - polar)/span
        }"),
    STRIPED_BUBBLE.named("bubbleT3D_jwildfire").using("stripes = max(round(number_of_stripes), 0)
        uncapped(polar, edge, is_inverted) = {
            ratio = edge/(pi - edge); is_inverted ? pi/2 - polar*ratio : (pi - polar)*ratio - pi/2
        }").jwildfire_names(&[("exponent_z", "exponentZ"), ("symmetry_z", "symmetryZ"), ("modus_blur", "modusBlur")]),
    define("butterfly3D", &[], "k = 4*sqrt(abs(x*y)/(3*pi*nonzero(x^2 + 4*y^2))); k*x, 2*k*y, k*abs(y)*r/2"),
    // The point's colour is its height.
    COLOR_SCALE,
    COLOR_SCALE.named("post_colorscale_wf").blur(),
    define("cone",
        &[("radius1", 0.5), ("radius2", 1.0), ("size1", 0.5), ("size2", 2.0), ("ywave", 1.0), ("xwave", 1.0),
          ("height", 1.0), ("warp", 1.0), ("weight", 2.0)],
        "k = size2/sqrt(warp*x^2 + y^2 + size1); angle = radius1*theta + pi*radius2*trunc(weight*random())
        k*cos(xwave*angle), k*sin(ywave*angle), k*height"),
    define("dinis_surface_wf", &[("a", 0.8), ("b", 0.2)],
        "hide = abs(y) <= 1e-8; a*cos(x)*sin(y), a*sin(x)*sin(y), hide ? 0 : -a*(cos(y) + log(tan(abs(y)/2))) - b*x"),
    define("ennepers2", &[("a", 1.0), ("b", 0.3333), ("c", 0.075)],
        "k = ((a*x)^2 - (b*y)^2)/r2; x*(a^2 - k - c*sqrt(abs(x))), y*(b^2 - k - c*sqrt(abs(y))), k*r/2"),
    // Gives a flat figure walls, and with the share `root_face` a lid.
    define("extrude", &[("root_face", 0.5)],
        "kept_x = is_summed ? sum_x : 0; kept_y = is_summed ? sum_y : 0; kept_z = 0
        is_summed ? 0 : x, is_summed ? 0 : y, random() < root_face ? max(w, 0) : w*random()").weighted(),
    define("helicoid", &[("frequency", 1.0)], "t = tau*frequency*z; x*cos(t) - y*sin(t), x*sin(t) + y*cos(t), z"),
    define("helix", &[("frequency", 1.0), ("width", 0.5)], "t = tau*frequency*z; x + width*cos(t), y + width*sin(t), z"),
    HO.using("base(t) = abs(t)"),
    HO.using("base(t) = t").named("ho_jwildfire"),
    define("inflateZ_3", &[], "0, 0, 0.2*(pi - phi)*cos(3*phi + y - x)"),
    define("line", &[("delta", 0.0), ("phi", 0.0)],
        "t = random(); k = t*cos(pi*own_phi); k*cos(pi*delta), k*sin(pi*delta), t*sin(pi*own_phi)").blur(),
    flat("mobius_strip",
        &[("radius", 2.0), ("width", 1.0), ("rect_x", TAU), ("rect_y", 1.0), ("rotate_x", 0.0), ("rotate_y", 0.0)],
        "t = rect_x == 0 ? 0 : tau*fract((x/rect_x + 1)/2); s = rect_y == 0 ? 0 : width*(mod(y/rect_y + 1, 2) - 1)
        band(0, t, s, 1), band(1, t, s, 1)").using(BAND),
    // Outside the range, the modes wrap, stop at the edge, hide, and leave the point.
    define("mobius_strip_jwildfire",
        &[("radius", 1.0), ("width", 1.0), ("twists", 1.0), ("range_x", 1.0), ("range_y", 1.0), ("rotate_x", 0.0),
          ("rotate_y", 0.0), ("modify_z", 1.0), ("width_mode", 0.0), ("radial_mode", 0.0)],
        "share(v, range, mode) = {
            part = 2*v/range; range == 0 ? 0 : 1 <= mode < 2 ? clamp(part, -1, 1) : 2 <= mode < 4 ? part : fmod(part, 1)
        }
        is_out(mode) = trunc(radial_mode) == mode && 2*abs(x) > range_x || trunc(width_mode) == mode && 2*abs(y) > range_y
        t = range_x == 0 ? 0 : pi*(share(x, range_x, radial_mode) + 1); s = width/2*share(y, range_y, width_mode)
        hide = is_out(2) || is_hidden; n = trunc(twists)
        placed(left, moved) = is_out(2) ? 0 : is_out(3) ? left : w*moved
        placed(x, band(0, t, s, n)), placed(y, band(1, t, s, n)),
        placed(0, modify_z == 0 ? sum_z : modify_z*band(2, t, s, n))")
        .using(BAND).weighted().switches(&["width_mode", "radial_mode"]),
    // An inversion in a rounded cube, whose inside is split along the axes.
    define("octagon", &[("x", 0.0), ("y", 0.0), ("z", 0.0)],
        "k = 1/nonzero(x^4 + y^4 + 2*z^2); moved(v, gap) = w*k < 2 ? k*v : v >= 0 ? v + gap : v - gap
        moved(x, own_x), moved(y, own_y), moved(z, own_z)"),
    define("octagon_jwildfire", &[("x", 0.0), ("y", 0.0), ("z", 0.0), ("mode", 1.0)],
        "n = clamp(round(mode), 0, 6); cube = nonzero(x^4 + y^4 + 2*z^2)
        diamond = nonzero(abs(x) + abs(y) + 2*sqrt(n > 1 ? abs(z) : z)); is_inside = (n >= 5 ? diamond : cube) <= w/2
        inner = n == 4 ? 1/cube : 1/diamond + (n < 3 || n == 6)
        k = is_inside ? inner : 1/cube + (n == 1 ? (w >= 0 ? 1/diamond : 1) : n == 2 || n == 6)
        moved(v, gap) = k*v + (is_inside || n == 1 ? (v >= 0 ? v + gap : v - gap) : 0)
        moved(x, own_x), moved(y, own_y), moved(z, own_z)").switches(&["mode"]),
    define("petal3D_apo", &[("width", 1.0), ("Zshape", 0.25), ("scale1", 0.25), ("scale2", 0.25), ("style", 0.0)],
        "k = cos(x)*cos(y)^3; across = k*width*sin(x)^3; spine = (x*max(abs(scale1) - 1, 0) - sin(pi*scale1*x))/2
        cupped = spine + sin(abs(pi*scale2*y)); tilted = (style < 0 ? -1 : 1)*(spine + w*across*scale2/2)
        k*cos(x)^3, across, Zshape*mix(cupped, tilted, min(2*style^2, 1))"),
    define("pie3D", PIE,
        "n = max(round(slices), 1); angle = rotation + tau*(floor(n*random() + 0.5) + clamp(thickness, 0, 1)*random())/n
        k = random(); k*cos(angle), k*sin(angle), sin(w*k)").blur(),
    define("pie3D_jwildfire", PIE,
        "angle = rotation + tau*(trunc(slices*random() + 0.5) + thickness*random())/slices
        k = random(); k*cos(angle), k*sin(angle), k*sin(w*k)")
        .blur().jwildfire_defaults(&[("slices", 7.0), ("rotation", 0.0)]),
    // A rose curve whose height ripples with the point's radius. A negative `opt` or `opt3` adds its reflection.
    define("pRose3D",
        &[("l", 1.0), ("k", 3.0), ("c", 0.0), ("z1", 1.0), ("z2", 1.0), ("refSc", 1.0), ("opt", 1.0), ("optSc", 1.0),
          ("opt3", 0.0), ("transp", 0.5), ("dist", 1.0), ("wagsc", 0.0), ("crvsc", 0.0), ("f", 3.0), ("wigsc", 0.0),
          ("offset", 0.0)],
        "t = r/nonzero(l); reflects = opt < 0 || opt3 < 0; arch = sin(pi*t); bowl = sin(pi*t^2)
        profile(power, rise, curve) = sin(pi*abs(optSc)*power) + 0.4*wagsc*rise + crvsc*curve/2
        low = mix(profile(t, r, reflects ? bowl : arch), profile(t^2, r, arch), clamp(abs(opt) - 1, 0, 1))
        ripple = mix(low, profile(t^4, r2, reflects ? arch : bowl), min(abs(opt3), 1))
        wiggle = wigsc*r2/8*sin(k*f*phi/2 + tau*offset/(k == 0 ? 1e-6 : k))
        is_image = reflects && random() < min(transp^2, 1)/2; size = (is_image ? refSc : 1)*l/2*cos(k*phi + c)
        size*cos(phi), size*sin(phi), is_image ? -(z2*ripple + wiggle + dist)/2 : (z1*ripple + wiggle + dist)/2")
        .jwildfire_names(&[("srvsc", "crvsc")]),
    define("psphere", &[("zscale", 0.0)], "a = pi*w*x; b = pi*w*y; -cos(a)*sin(b), sin(a)*cos(b), zscale*cos(b)")
        .weighted(),
    define("seashell3D", &[("final_radius", 0.25), ("height", 3.5), ("inner_radius", 0.4), ("nSpirals", 3.0)],
        "t = random(); s = tau*random(); tube = final_radius*(1 - t); angle = tau*trunc(nSpirals)*t
        k = inner_radius + tube*(1 + cos(s)); k*cos(angle), k*sin(angle), height*t + tube*sin(s)").blur(),
    define("sinusoidal3D", &[], "sin(x), sin(y), atan2(x^2, y^2)*cos(z)"),
    // JWildfire takes the angle from the new x and y.
    define("pre_sinusoidal3D_jwildfire", &[], "sin(x), sin(y), atan2(sin(x)^2, sin(y)^2)*cos(z)"),
    // JWildfire scales z by the factor for x.
    define("sph3D", &[("x", 0.75), ("y", 1.0), ("z", 0.5)],
        "k = 1/nonzero(own_x^2*(x^2 + z^2) + (own_y*y)^2); k*x, k*y, k*z"),
    define("spherical3D_wf", &[("invert", 0.0), ("exponent", 2.0)],
        "k = (round(invert) == 0 ? 1 : -1)*nonzero(r2 + z^2)^(-exponent/2); k*x, k*y, k*z")
        .switches(&["invert", "exponent"]),
    define("spherivoid", &[("radius", 0.0)], "k = 1 + radius/nonzero(sqrt(r2 + z^2)); k*x, k*y, k*z"),
    define("square3D", &[], "random() - 0.5, random() - 0.5, random() - 0.5").blur(),
    SUPER_SHAPE.using("power(n) = n"),
    SUPER_SHAPE.using("power(n) = -1/n").named("superShape3d_jwildfire"),
    define("svf", &[("n", 2.0)], "k = cos(n*y); k*cos(y)*cos(x), k*cos(y)*sin(x), k*sin(y)"),
    define("taurus", &[("r", 3.0), ("n", 5.0), ("inv", 1.5), ("sor", 1.0)],
        "k = w*(own_r*mix(cos(n*x), 1, inv) + sin(y)); k*cos(x), k*sin(x), mix(y, w*cos(y), sor)").weighted(),
    define("whitney_umbrella", &[], "x*y, x, y^2"),
];
