//! Maps in bipolar and elliptic coordinates, which have their foci at ±1, and the inverse hyperbolic functions,
//! whose parts those coordinates are.

use super::Definition;
use super::complex_arithmetic::{planar, prelude};

/// Slides an angle round within its sector of π/`count`, and the other way in the next sector.
macro_rules! collide {
    () => {
        "collide(angle, count, slide) = {
            t = angle*count/pi; sector = trunc(t)
            pi/count*(sector + fmod(t + (mod(sector, 2) == 0 ? slide : -slide), 1))
        }"
    };
}
pub(super) use collide;

/// `height` + i·`arc` is log((1 + z)/(1 − z)), and `angle` is what the foci subtend.
macro_rules! bipolar {
    ($($text:expr),*) => {
        prelude!(
            "height = 0.5*log(((x + 1)^2 + y^2)/((x - 1)^2 + y^2)); arc = atan2(2*y, 1 - r2); angle = pi - arc"
            $(, $text)*
        )
    };
}

/// Back from `new_height` and `new_angle`. Half angles keep the divisor's digits for distant points.
macro_rules! from_bipolar {
    ($text:literal) => {
        concat!(
            $text,
            "\nh = sinh(new_height/2); s = sin(new_angle/2); k = 1/nonzero(h^2 + s^2)
            k*h*cosh(new_height/2), k*s*cos(new_angle/2)"
        )
    };
}

/// u + iv = cosh(`height_at` + i·`angle_at`), on an ellipse of half axes `major_at` and `minor_at`.
/// The minor one and the angle's sine are the two parts of √(u² + v² − 1 + 2iv).
macro_rules! elliptic {
    ($($text:expr),*) => {
        prelude!(
            "minor_at(u, v) = root_re(u^2 + v^2 - 1, 2*v); major_at(u, v) = sqrt(1 + minor_at(u, v)^2)
            height_at(u, v) = log(minor_at(u, v) + major_at(u, v))
            angle_at(u, v) = atan2(root_im(u^2 + v^2 - 1, 2*v), u/major_at(u, v))
            height = height_at(x, y); bearing = angle_at(x, y)"
            $(, $text)*
        )
    };
}

macro_rules! from_elliptic {
    ($text:literal) => {
        concat!($text, "\ncosh(new_height)*cos(new_angle), sinh(new_height)*sin(new_angle)")
    };
}

/// To `new_angle` on the point's own ellipse.
macro_rules! along_ellipse {
    ($text:literal) => {
        concat!($text, "\nmajor_at(x, y)*cos(new_angle), minor_at(x, y)*sin(new_angle)")
    };
}

#[rustfmt::skip]
const B_COLLIDE: Definition = planar("bCollide", &[("a", 0.0), ("num", 1.0)],
    from_bipolar!("new_height = height; new_angle = collide(angle, count, slide)"));

#[rustfmt::skip]
const B_MOD: Definition = planar("bMod", &[("radius", 1.0), ("distance", 0.0)], from_bipolar!("new_angle = angle
    new_height = abs(height) < radius ? fmod(height + radius*(1 + slide), 2*radius) - radius : height"));

#[rustfmt::skip]
const B_TRANSFORM: Definition = planar("bTransform", &[("rotate", 0.0), ("power", 1.0), ("move", 0.0), ("split", 0.0)],
    from_bipolar!("new_height = height/n + move + (x >= 0 ? split : -split)
    new_angle = (angle + rotate + tau*floor(n*random()))/n"));

#[rustfmt::skip]
const E_COLLIDE: Definition = planar("eCollide", &[("a", 0.0), ("num", 1.0)],
    along_ellipse!("new_angle = (y > 0 ? 1 : -1)*collide(abs(bearing), max(round(num), 1), slide)"));

#[rustfmt::skip]
const E_MOD: Definition = planar("eMod", &[("radius", 1.0), ("distance", 0.0)],
    from_elliptic!("new_angle = bearing; edge = bearing > 0 ? radius : -radius
    new_height = height < radius ? fmod(height + edge*(1 + slide), 2*radius) - edge : height"));

#[rustfmt::skip]
const E_SCALE: Definition = planar("eScale", &[("scale", 1.0), ("angle", 0.0)],
    from_elliptic!("new_height = gain*height; new_angle = gain*(fmod(bearing + pi + seam, tau) - pi) - seam"));

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    B_COLLIDE.using(bipolar!(collide!(), "count = max(num, eps); slide = cyclic(a, -1, 1)")),
    B_COLLIDE.named("bCollide_jwildfire").using(bipolar!(collide!(), "count = max(round(num), 1); slide = clamp(a, 0, 1)")),
    B_MOD.using(bipolar!("slide = cyclic(distance, 0, 2)")),
    B_MOD.named("bMod_jwildfire").using(bipolar!("slide = clamp(distance, 0, 2)")),
    planar("bSwirl", &[("in", 0.0), ("out", 0.0)],
        from_bipolar!("new_height = height; new_angle = angle + out*height + in/nonzero(height)")).using(bipolar!()),
    B_TRANSFORM.using(bipolar!("n = max(power, 1)")),
    B_TRANSFORM.named("bTransform_jwildfire").using(bipolar!("n = max(round(power), 1)")),
    planar("arctanh", &[], "height/pi, arc/pi").using(bipolar!()),
    planar("arctanh_jwildfire", &[], "2/pi*height, 2/pi*arc").using(bipolar!()),
    planar("acoth", &[], "atan2(-2*y, r2 - 1)/pi, height/pi").using(bipolar!()),
    planar("deltaA", &[], "k = sqrt(((x + 1)^2 + y^2)/((x - 1)^2 + y^2)); angle = atan2(2*y, r2 - 1)/2
        k*cos(angle), k*sin(angle)"),

    E_COLLIDE.using(elliptic!(collide!(), "slide = cyclic(a, 0, 1)")),
    E_COLLIDE.named("eCollide_jwildfire").using(elliptic!(collide!(), "slide = clamp(a, 0, 1)")),
    // A negative power first inverts the point in the unit circle.
    planar("eJulia", &[("power", 2.0)], from_elliptic!("n = nonzero_whole(power); k = n < 0 ? 1/nonzero(r2) : 1
        new_height = height_at(k*x, k*y)/n; new_angle = (angle_at(k*x, k*y) + tau*floor(n*random()))/n"))
        .using(elliptic!()),
    E_MOD.using(elliptic!("slide = cyclic(distance, 0, 2)")),
    E_MOD.named("eMod_jwildfire").using(elliptic!("slide = clamp(distance, 0, 2)")),
    planar("eMotion", &[("move", 0.0), ("rotate", 0.0)], from_elliptic!("moved = height + (bearing < 0 ? move : -move)
        new_height = abs(moved); new_angle = rotate + (moved > 0 ? bearing : -bearing)")).using(elliptic!()),
    planar("ePush", &[("push", 0.0), ("dist", 1.0), ("rotate", 0.0)],
        from_elliptic!("new_height = dist*height + push; new_angle = bearing + rotate")).using(elliptic!()),
    planar("eRotate", &[("rotate", 0.0)], along_ellipse!("new_angle = bearing + rotate")).using(elliptic!()),
    E_SCALE.using(elliptic!("gain = clamp(scale, 0, 1); seam = cyclic(angle, 0, tau)")),
    E_SCALE.named("eScale_jwildfire").using(elliptic!("gain = scale; seam = angle")),
    planar("eSwirl", &[("in", 0.0), ("out", 0.0)], along_ellipse!("new_angle = bearing + out*height + in/nonzero(height)"))
        .using(elliptic!()).jwildfire_defaults(&[("in", 1.2), ("out", 0.2)]),

    planar("arcsinh", &[], "(x < 0 ? -2/pi : 2/pi)*height_at(y, x), 1 - 2/pi*abs(angle_at(y, x))").using(elliptic!()),
    planar("arcsech", &[], "height_at(x/r2, -y/r2)/pi, angle_at(x/r2, -y/r2)/pi").using(elliptic!()),
    // The two halves of arcsech, one mirrored, are moved past each other.
    planar("arcsech2", &[], "u = 2*w/pi*height_at(x/r2, -y/r2); v = 2*w/pi*angle_at(x/r2, -y/r2)
        v < 0 ? u : -u, v < 0 ? v + 1 : v - 1").using(elliptic!()).weighted(),
    planar("acosh", &[], "k = random() < 0.5 ? 2/pi : -2/pi; k*height, k*bearing").using(elliptic!()),
    // Despite its name, this is arcsech with its parts swapped.
    planar("acosech", &[], "k = random() < 0.5 ? 2/pi : -2/pi; k*angle_at(x/r2, -y/r2), k*height_at(x/r2, -y/r2)")
        .using(elliptic!()),
];
