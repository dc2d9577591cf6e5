//! Copies of the point at the corners of a cube or a hexagon. Each also acts on the terms before it.

use super::{Definition, define};

/// These give their results in `copy_x`, `copy_y` and `copy_z`. Fractorium adds them to the sum that they were
/// made from, and JWildfire puts them in its place.
const ADDED: &str = "copy_x, copy_y, copy_z";
const IN_PLACE: &str = "kept_x = 0; kept_y = 0; kept_z = 0; copy_x, copy_y, copy_z";

#[rustfmt::skip]
const CUBIC: Definition = define("cubic3D", &[("xpand", 0.25), ("style", 0.0)], ADDED).weighted().using(
    "fill = (abs(xpand) <= 1 ? xpand : sqrt(xpand))/2; onset = abs(w) <= 0.5 ? 2*w : 1
    bend = mix(style, clamp(style, -1, 1), 0.75)
    wide = mix(1, cos(atan2(x, z)), bend); high = mix(1, sin(atan2(y, z)), bend)
    copy(v, sum, share) = {
        before = is_pre ? v : sum
        before + onset*share*(fill*v - (1 - fill)*before) + (random() < 0.5 ? w : -w)/2
    }
    copy_x = copy(x, sum_x, wide); copy_y = copy(y, sum_y, high)
    copy_z = copy(z, sum_z, mix(1, (wide + high)/2*max(bend, 1), bend))");

#[rustfmt::skip]
const LATTICE: Definition = define("cubicLattice_3D", &[("xpand", 0.2), ("style", 1.0)], ADDED).weighted().using(
    "fill = (abs(xpand) <= 1 ? xpand : sqrt(xpand))/2; is_bent = abs(style) >= 2
    wide = is_bent ? cos(atan2(x, z)) : 1; high = is_bent ? sin(atan2(y, z)) : 1
    copy(v, sum, share) = fill*share*(v + (is_pre ? v : sum)) + (random() < 0.5 ? w : -w)
    copy_x = copy(x, sum_x, wide); copy_y = copy(y, sum_y, high); copy_z = copy(z, sum_z, (wide + high)/2)")
    .switches(&["style"]);

const IN_RUNS: &str = "picks a corner at random each time, and does not remember the last";

/// The prelude gives the share of points that go to the hexagon's corners, and not to the triangle's.
#[rustfmt::skip]
const HEXAPLAY: Definition = define("hexaplay3D", &[("majp", 1.0), ("scale", 0.25), ("zlift", 0.25)],
    "count = random() < hexagons ? 6 : 3; angle = tau/count*floor(count*random()); kept_x = 0; kept_y = 0
    scale/2*(x + (is_pre ? x : sum_x)) + w*cos(angle), scale/2*(y + (is_pre ? y : sum_y)) + w*sin(angle),
    (zlift*z + max(abs(majp) - 1, 0)*(random() < 0.5 ? 1 : -1))/2").weighted().caveat("1", IN_RUNS);

/// Each copy is turned too. The prelude also gives `middle(lift, flip)`, the z that is added while there is one plane.
#[rustfmt::skip]
const HEXNIX: Definition = define("hexnix3D", &[("majp", 1.0), ("scale", 0.25), ("zlift", 0.0), ("3side", 0.667)],
    "is_hexagon = random() < hexagons; onset = abs(w) <= 0.5 ? 2*w : 1; kept_x = 0; kept_y = 0
    angle = is_hexagon ? tau/6*floor(6*random()) : tau/3*floor(3*random()) - pi/2
    a = is_pre ? x : sum_x; b = is_pre ? y : sum_y; c = is_pre ? z : sum_z
    u = onset*(scale*(a + x) + w*(is_hexagon ? 1 : own_3side)); v = onset*scale*(b + y)
    side = random() < 0.5 ? 1 : -1; lift = onset*scale*zlift*z; apart = onset*max(abs(majp) - 2, 0)/2
    is_mirrored = majp <= -2 && side < 0; kept_z = is_mirrored ? 0 : c
    (1 - onset)*a + u*cos(angle) - v*sin(angle), (1 - onset)*b + u*sin(angle) + v*cos(angle),
    is_mirrored ? (1 - 2*onset)*c - lift - apart
        : -2 < majp <= 1 ? middle(lift, side < 0 ? 2*c*min(majp + 1, 0) : 0) : lift + side*apart")
    .weighted().caveat("1", IN_RUNS);

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    CUBIC,
    Definition { text: IN_PLACE, ..CUBIC }.named("cubic3D_jwildfire").jwildfire_defaults(&[("style", 1.0)]),
    LATTICE,
    Definition { text: IN_PLACE, ..LATTICE }.named("cubicLattice_3D_jwildfire"),
    HEXAPLAY.using("hexagons = 2/3"),
    HEXAPLAY.using("hexagons = 0.8").named("hexaplay3D_jwildfire"),
    HEXNIX.using("hexagons = 2/3; middle(lift, flip) = majp < -1 ? flip : lift"),
    HEXNIX.using("hexagons = 0.8; middle(lift, flip) = lift + (majp < -1 ? flip : lift)")
        .named("hexnix3D_jwildfire").jwildfire_defaults(&[("3side", 0.67)]),
];
