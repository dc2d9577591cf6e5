//! Elliptic functions and integrals, the error function and the gamma function.

use super::complex_arithmetic::planar;
use super::{Definition, define};

/// Jacobi's sn, cn and dn at x and at y, for the addition theorems that give them at x + iy.
/// The programs swap the two axes' parameters, so the results are conformal only at k = ½.
///
/// `jacobi` takes the complement of the parameter. It climbs from the circular functions by Landen's
/// transformation, after going to the reciprocal modulus if the complement is negative.
const JACOBI: &str = "modulus(rest, level) = {
        other = sqrt(rest)
        for i from 1 to 5 while i < level { other = 2*sqrt(other)/(1 + other) }
        (1 - other)/(1 + other)
    }
    jacobi(which, u, rest) = {
        gain = sqrt(1 - min(rest, 0)); tame = abs(rest)/gain^2; pace = gain
        for j from 1 to 6 { pace = pace/(1 + modulus(tame, j)) }
        s = sin(pace*u); c = cos(pace*u); d = 1
        for j from 1 to 5 {
            step = modulus(tame, 6 - j); bend = step*s^2; shrink = 1/(1 + bend)
            c = c*d*shrink; d = (1 - bend)*shrink; s = (1 + step)*s*shrink
        }
        rise = exp(clamp(u, -40, 40)); flat = 2/(rise + 1/rise)
        which == 0 ? (rest == 0 ? rise*flat - 1 : s/gain) : rest == 0 ? flat : (which == 1) == (rest > 0) ? c : d
    }
    m = clamp(k, -1, 1)
    sn_x = jacobi(0, x, m); cn_x = jacobi(1, x, m); dn_x = jacobi(2, x, m)
    sn_y = jacobi(0, y, 1 - m); cn_y = jacobi(1, y, 1 - m); dn_y = jacobi(2, y, 1 - m)
    size = 1/nonzero(cn_y^2 + m*(sn_x*sn_y)^2)";

/// Carlson's symmetric integral R_F, by his duplication theorem.
const CARLSON: &str = "carlson(first, second, third) = {
        a = first; b = second; c = third
        for i from 1 to 5 {
            gap = sqrt(a)*(sqrt(b) + sqrt(c)) + sqrt(b)*sqrt(c); a = (a + gap)/4; b = (b + gap)/4; c = (c + gap)/4
        }
        mean = (a + b + c)/3; u = 1 - a/mean; v = 1 - b/mean; pairs = u*v - (u + v)^2; triple = -u*v*(u + v)
        (1 + pairs*(pairs/24 - 1/10 - 3/44*triple) + triple/14)/sqrt(mean)
    }";

/// Hastings's approximation, which is good to 1.5e-7.
const ERF: &str = "erf(v) = {
        t = 1/(1 + 0.3275911*abs(v))
        tail = t*(0.254829592 + t*(-0.284496736 + t*(1.421413741 + t*(-1.453152027 + t*1.061405429))))
        sign(v)*(1 - tail*exp(-v^2))
    }";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    planar("jac_sn", &[("k", 0.5)], "size*sn_x*dn_y, size*cn_x*dn_x*sn_y*cn_y").using(JACOBI),
    planar("jac_cn", &[("k", 0.5)], "size*cn_x*cn_y, -size*sn_x*dn_x*sn_y*dn_y").using(JACOBI),
    planar("jac_dn", &[("k", 0.5)], "size*dn_x*cn_y*dn_y, -size*m*sn_x*cn_x*sn_y").using(JACOBI),
    // The incomplete integral of the first kind at x + iy, as two real ones, with x folded into a quarter turn.
    // `slope`, the squared tangent of the imaginary one's amplitude, is a root of a quadratic.
    planar("jac_elk", &[("k", 0.5)],
        "m = clamp(k, -1, 1); s = sin(x)^2; c = max(cos(x)^2, 1e-14); h = sinh(min(abs(y), 14))^2
        half = (1 - m*(s + h))/2; root = sqrt(abs(half^2 + m*c*h))
        slope = half > 0 ? h/(root + half) : (root - half)/(m*c); lift = abs(1 + m*slope); t = c*lift
        sign(x)*abs(sin(x))*carlson(t, t + (1 - m)*s, t + s), sign(y)*sqrt(slope)*carlson(1, lift, 1 + slope)")
        .using(CARLSON),
    planar("erf", &[], "erf(x), erf(y)").using(ERF),
    define("xerf", &[], "part(v) = abs(v) < 2 ? erf(v) : v/(r2 + z^2); part(x), part(y), part(z)").using(ERF),
    // log Γ(r), by Stirling's series at r + 4.
    planar("gamma", &[], "s = r + 4; t = 1/s^2
        (s - 0.5)*log(s) - s + log(tau)/2 + (1/12 - t*(1/360 - t/1260))/s - log(r*(r + 1)) - log((r + 2)*(r + 3)), phi"),
];
