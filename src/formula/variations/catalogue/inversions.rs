//! Relatives of the inversion in a circle: of `spherical`, `loonie` and `scry`, and Glynn's fractals.

use super::super::definition::ParameterList;
use super::complex_arithmetic::planar;
use super::{Definition, define};

/// The conjugate of the point's square root, or its inverse in the unit circle; mirrored unless a condition holds.
macro_rules! glynnia {
    ($condition:literal) => {
        concat!(
            "is_inverted = random() < 0.5; k = is_inverted ? 1/nonzero(r) : 1
            (",
            $condition,
            " ? k : -k)*root_re(x, y), (is_inverted ? k : -1)*root_im(x, y)"
        )
    };
}

/// `gain` inverts the point in the circle of radius `rim`, with a chance that falls off with its distance,
/// and is otherwise 1.
macro_rules! sometimes_inverted {
    ($text:literal) => {
        concat!($text, "\nratio = rim/nonzero(r); is_left = random() > chance*ratio^falloff; gain = is_left ? 1 : ratio^2")
    };
}

const GLYNN: &str = sometimes_inverted!("rim = abs(radius); chance = clamp(contrast, 0, 1); falloff = pow");
const GLYNN_JWILDFIRE: &str =
    sometimes_inverted!("rim = radius; chance = clamp(contrast, 0, 1); falloff = abs(pow)");

/// What is inside the circle, or lands in a small one on its rim, is scattered over a ring in the small one.
#[rustfmt::skip]
const GLYNN_SIM1: Definition = planar("glynnSim1",
    &[("radius", 1.0), ("radius1", 0.1), ("phi1", 0.0), ("thickness", 0.1), ("contrast", 1.5), ("pow", 0.5)],
    "u = radius*cos(phi1*pi/180); v = radius*sin(phi1*pi/180)
    is_scattered = r < radius || (gain*x - u)^2 + (gain*y - v)^2 < radius1^2
    size = radius1*mix(clamp(thickness, 0, 1), 1, random()); angle = tau*random()
    is_scattered ? u + size*cos(angle) : gain*x, is_scattered ? v + size*sin(angle) : gain*y");

/// What is inside the circle is scattered over an arc of a band about it.
#[rustfmt::skip]
const GLYNN_SIM2: Definition = planar("glynnSim2",
    &[("radius", 1.0), ("thickness", 0.1), ("contrast", 0.5), ("pow", 1.5), ("phi1", 0.0), ("phi2", 360.0)],
    "outer = rim + clamp(thickness, 0, 1); size = mix(outer, rim^2/nonzero(outer), random())
    angle = pi/180*mix(phi1, phi2, random()); r < rim ? size*cos(angle) : gain*x, r < rim ? size*sin(angle) : gain*y");

/// What is inside a wider circle is scattered over that one and its inverse.
#[rustfmt::skip]
const GLYNN_SIM3: Definition = planar("GlynnSim3",
    &[("radius", 1.0), ("thickness", 0.1), ("thickness2", 0.1), ("contrast", 0.5), ("pow", 1.5)],
    "outer = radius + thickness; inner = radius^2/nonzero(outer)
    size = random() < outer/nonzero(outer + inner) ? outer : inner; angle = tau*random()
    r < outer ? size*cos(angle) : gain*x, r < outer ? size*sin(angle) : gain*y");

/// `reach` is the point's length in a measure whose unit circle is a polygon, a star, or either blended with a
/// circle. `gap` is its angle from the nearest normal of a side; a star tilts each half of a side.
const POLYGONAL_LENGTH: &str = "count = clamp(round(sides), 1, 50); tilt = pi/2*clamp(star, -1, 1)
    blend = pi/2*clamp(circle, -1, 1); off(angle) = abs(mod(angle + pi/count, tau/count) - pi/count)
    gap = tilt > 0 ? min(off(phi) + tilt, pi + off(phi + pi) - tilt) : min(off(phi + tilt), off(phi - tilt))
    reach = r*(cos(gap)*cos(blend) + sin(blend)); square = reach*(count > 2 ? reach : abs(reach))";

const LOONIE2: ParameterList = &[("sides", 4.0), ("star", 0.0), ("circle", 0.0), ("power", 4.0)];

/// Takes the point's direction to a polygon of `power` sides, at a distance `size` from the origin.
macro_rules! onto_polygon {
    ($text:literal) => {
        concat!(
            $text,
            "\nsector = tau/nonzero(power); t = (phi + pi)/sector; side = ceil(t - 0.5)
            along = 2*tan(sector/2)*(t - side); angle = side*sector
            size*(along*sin(angle) - cos(angle)), -size*(sin(angle) + along*cos(angle))"
        )
    };
}

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    planar("twoface", &[], "k = x > 0 ? w/r2 : w; k*x, k*y").weighted(),
    planar("d_spherical", &[("weight", 0.5)], "k = random() < weight ? w/nonzero(r2) : w; k*x, k*y").weighted()
        .jwildfire_names(&[("d_spher_weight", "weight")]),
    planar("spher", &[], "k = r2 <= 1 ? 0 : random() < 0.5 ? w/r2 : w; k*x, k*y").weighted(),
    planar("ovoid", &[("x", 1.0), ("y", 1.0)], "k = w/nonzero(r2); k*own_x*x, k*own_y*y").weighted()
        .jwildfire_defaults(&[("x", 0.94), ("y", 0.94)]),
    define("ovoid3d", &[("x", 1.0), ("y", 1.0), ("z", 1.0)], "k = w/nonzero(r2 + z^2); k*own_x*x, k*own_y*y, k*own_z*z")
        .weighted().jwildfire_defaults(&[("x", 0.92), ("y", 0.92), ("z", 0.92)]),
    define("sphyp3D", &[("stretchX", 1.0), ("stretchY", 1.0), ("stretchZ", 1.0), ("zOn", 1.0)],
        "height = -log(nonzero(r2 + z^2))
        x*exp(stretchX*height), y*exp(stretchY*height), zOn >= 0.5 ? z*exp(stretchZ*height) : 0").switches(&["zOn"]),
    planar("roundspher", &[], "k = w^2/(1 + 4/pi^2*r2); k*x, k*y").weighted(),
    // cos r stands in for a z of 0, both the point's and that of the earlier terms.
    define("roundspher3D", &[], "depth = z == 0 ? cos(r) : z; k = w^2/(1 + 4/pi^2*(r2 + depth^2))
        k*x, k*y, k*depth + (!is_summed ? depth : sum_z == 0 ? cos(r) : 0)").weighted(),

    planar("glynnia", &[], glynnia!("r > 1")),
    planar("glynnia2", &[], glynnia!("y > 0")),
    GLYNN_SIM1.using(sometimes_inverted!("rim = abs(radius); chance = contrast; falloff = clamp(pow, 0, 1)")),
    GLYNN_SIM1.named("glynnSim1_jwildfire").using(GLYNN_JWILDFIRE)
        .jwildfire_defaults(&[("phi1", 110.0), ("contrast", 0.5), ("pow", 1.5)]),
    GLYNN_SIM2.using(sometimes_inverted!("rim = max(radius, 0); chance = clamp(contrast, 0, 1); falloff = abs(pow)")),
    GLYNN_SIM2.named("glynnSim2_jwildfire").using(GLYNN_JWILDFIRE).jwildfire_defaults(&[("phi1", 110.0), ("phi2", 150.0)]),
    GLYNN_SIM3.using(GLYNN),
    GLYNN_SIM3.named("glynnSim3_jwildfire").using(GLYNN_JWILDFIRE),
    planar("GlynnSim4", &[("radius", 1.0), ("contrast", 0.5), ("pow", 1.5), ("X", 0.0), ("Y", 0.0)],
        "r < radius ? X : gain*x, r < radius ? Y : gain*y").using(GLYNN),
    // Where the others invert a point, this one puts the factor itself in both coordinates.
    planar("GlynnSim5", &[("radius", 1.0), ("thickness", 0.1), ("contrast", 0.5), ("pow", 1.5)],
        "part(v) = r < radius + thickness ? 0 : is_left ? v : gain; part(x), part(y)").using(GLYNN),

    planar("loonie2", LOONIE2,
        "t = abs(w^2/square) - 1; k = square < 0 ? 1/sqrt(t) : square > 0 && t > 0 ? sqrt(t) : 1; k*x, k*y")
        .using(POLYGONAL_LENGTH).jwildfire_defaults(&[("star", 0.15), ("circle", 0.25)]),
    planar("loonie2_fractorium", LOONIE2, onto_polygon!("size = r2 < 1 ? sqrt(1 - r2) : r")),
    planar("loonie3", &[], "k = abs(w)*x > r2 ? sqrt(max((w*x/r2)^2 - 1, 0)) : 1; k*x, k*y"),
    define("loonie_3D", &[], "depth = z == 0 ? phi : z; norm = r2 + depth^2
        k = norm < w^2 ? sqrt(w^2/nonzero(norm) - 1) : 1; k*x, k*y, k/2*depth"),
    planar("scry2", &[("power", 4.0)], onto_polygon!("size = 1/(r2 + 1)")),
    planar("scry2_jwildfire", &[("sides", 4.0), ("star", 0.0), ("circle", 0.0)],
        "k = 1/nonzero(reach*(square + 1/w)); k*x, k*y").using(POLYGONAL_LENGTH).weighted(),
    define("scry_3D", &[], "norm = r2 + z^2; k = 1/nonzero(sqrt(norm)*(norm + 1/nonzero(w)))
        k*x, k*y, k*(z == 0 ? phi : z)").weighted(),
];
