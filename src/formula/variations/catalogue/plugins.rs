//! Variations of Apophysis, Fractorium and JWildfire that flam3 lacks. Those that are 3D there
//! are given as they act on the plane z = 0.

use super::{Definition, define};

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("linear3D", &[], "x, y, z"),
    define("move", &[("x", 0.0), ("y", 0.0)], "own_x, own_y"),
    define("hemisphere", &[], "k = w/sqrt(r2 + 1); k*x, k*y").weighted(),
    define("julia3D", &[("power", 2.0)],
        "angle = (phi + tau*floor(abs(power)*random()))/power; k = r2^(0.5/power); k*cos(angle), k*sin(angle)"),
    define("blur3D", &[], "size = (random() + random() + random() + random() - 2)*sin(pi*random())
        angle = tau*random(); size*cos(angle), size*sin(angle)").blur(),
    define("blur_circle", &[], "k = sqrt(random()); angle = tau*random(); k*cos(angle), k*sin(angle)").blur(),
    define("sineblur", &[("power", 1.0)],
        "k = acos(2*random()^power - 1)/pi; angle = tau*random(); k*cos(angle), k*sin(angle)").blur(),
    define("curl3D", &[("cx", 0.0), ("cy", 0.0), ("cz", 0.0)],
        "k = 1/(1 + 2*(cx*x - cy*y) + (cx^2 + cy^2 + cz^2)*r2); k*(x + cx*r2), k*(y - cy*r2)"),
    // In these two the weight scales the parameters, and not the result.
    define("post_curl", &[("c1", 0.0), ("c2", 0.0)],
        "u = 1 + w*(c1*x + c2*(x^2 - y^2)); v = w*y*(c1 + 2*c2*x); k = 1/(u^2 + v^2)
        k*(x*u + y*v), k*(y*u - x*v)").weighted(),
    define("post_curl3D", &[("cx", 0.0), ("cy", 0.0), ("cz", 0.0)],
        "k = 1/(1 + 2*w*(cx*x + cy*y) + w^2*(cx^2 + cy^2 + cz^2)*r2); k*(x + w*cx*r2), k*(y + w*cy*r2)").weighted(),
    // Quarter turns out of the plane, seen from above.
    define("pre_rotate_x", &[], "x, y*cos(w*pi/2)").weighted(),
    define("pre_rotate_y", &[], "x*cos(w*pi/2), y").weighted(),
    define("post_rotate_x", &[], "x, y*cos(w*pi/2)").weighted(),
    define("post_rotate_y", &[], "x*cos(w*pi/2), y").weighted(),
    // A twisted bubble in each cell of a grid.
    define("bwraps",
        &[("cellsize", 1.0), ("space", 0.0), ("gain", 1.0), ("inner_twist", 0.0), ("outer_twist", 0.0)],
        "radius = 0.5*cellsize/(1 + space^2); zoom = gain^2/(radius + 1e-6) + 1e-6
        rim = zoom*radius > 2 ? 1 : zoom*radius/((zoom*radius)^2/4 + 1)
        u = mod(x, cellsize) - cellsize/2; v = mod(y, cellsize) - cellsize/2; near = u^2 + v^2
        k = zoom*radius/rim/(zoom^2/4*near + 1); angle = mix(inner_twist, outer_twist, k^2*near/radius^2)
        inside = near <= radius^2
        inside ? x - u + k*(u*cos(angle) + v*sin(angle)) : x, inside ? y - v + k*(v*cos(angle) - u*sin(angle)) : y"),
    define("epispiral", &[("n", 6.0), ("thickness", 0.0), ("holes", 1.0)],
        "k = ((thickness == 0 ? 1 : thickness*random())/cos(n*phi) - holes)/r; k*x, k*y"),
    define("epispiral_wf", &[("waves", 4.0)], "k = 0.5/(r*cos(waves*theta)); k*x, k*y"),
    define("wdisc", &[], "k = phi/pi; angle = pi/(r + 1); (k > 0 ? -k : k)*cos(angle), k*sin(angle)"),
    // A blur that grows with the distance from a point: along the axes, in polar form, or round.
    define("falloff2",
        &[("scatter", 1.0), ("mindist", 0.5), ("mul_x", 1.0), ("mul_y", 1.0), ("mul_z", 0.0),
          ("x0", 0.0), ("y0", 0.0), ("z0", 0.0), ("invert", 0.0), ("type", 0.0)],
        "far = sqrt((x - x0)^2 + (y - y0)^2 + z0^2)
        reach = max(0.04*scatter*((invert == 0 ? far : max(1 - far, 0)) - mindist), 0)
        a = reach*random(); b = reach*random(); c = reach*random()
        size = (r + mul_x*a)*cos(mul_z*c); angle = phi + mul_y*b; round = a*cos(tau*b)
        type == 1 ? size*cos(angle) : x + mul_x*(type == 2 ? round*cos(pi*c) : a),
        type == 1 ? size*sin(angle) : y + mul_y*(type == 2 ? round*sin(pi*c) : b)"),
];
