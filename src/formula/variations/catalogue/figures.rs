//! JWildfire's ready-made figures: fractals, tilings and stencils.

use super::pictures::with_hashes;
use super::{Definition, define, flat};

/// One child of a triangle of the first or the second kind, in each of six substitution tilings: of Robinson's
/// triangles, half-equilateral ones, equilateral ones in thirds, golden ones in three, the pinwheel, and Kepler's.
/// `child` has four digits: the child's kind, and its three corners. Corners 1 to 3 are the parent's, and
/// `toward_second` and `toward_third` give the barycentric coordinates of the others.
const SUBSTITUTIONS: &str = "tiling = clamp(trunc(type), 1, 6); g = (sqrt(5) - 1)/2; h = 1 - g
    child(is_first, p) = {
        same = is_first ? 1000 : 2000; other = 3000 - same
        tiling == 1 ? (is_first ? (p < h ? 1314 : 2241) : p < h ? 2241 : p < 2*h ? 2354 : 1245)
        : tiling == 2 ? (p < 0.25 ? same + 453 : p < 0.5 ? other + 451 : p < 0.75 ? other + 652 : same + 612)
        : tiling == 3 ? (p < 1/3 ? (is_first ? 2251 : 2241) : p < 2/3 ? 2352 : is_first ? 2153 : 1425)
        : tiling == 4 ? (p < 0.3 ? 2426 : p < 0.63 ? other + 615 : 1316)
        : tiling == 5 ? (is_first ? (p < 0.2 ? 2412 : p < 0.4 ? 2761 : p < 0.6 ? 1746 : p < 0.8 ? 1564 : 2536)
            : p < 0.2 ? 1431 : p < 0.4 ? 1716 : p < 0.6 ? 2764 : p < 0.8 ? 2546 : 1562)
        : is_first ? (p < h^2 ? 1147 : p < h ? 2476 : p < g ? 2367 : p < 2*h ? 1465 : 2562)
        : p < h^2 ? 2425 : p < g*h ? 1459 : p < h ? 2014 : p < 2*g*h ? 1710 : p < g ? 2957 : p < 2*h ? 2657
        : p < 1 - h^2 ? 1768 : 2863
    }
    pinwheel(n, is_long) = n == 4 ? (is_long ? 0.8 : 0.2) : n == 5 ? (is_long ? 0.4 : 0.6)
        : n == 6 ? (is_long ? 0 : 0.5) : is_long ? 0.4 : 0.1
    toward_second(n, is_first) = 1 <= n <= 3 ? n == 2
        : tiling == 1 ? (is_first ? h : n == 4 ? 0 : g) : tiling == 2 ? (n == 4 ? 0 : n == 5 ? 0.5 : 0.25)
        : tiling == 3 ? (is_first ? 1/3 : 0) : tiling == 4 ? (n == 5 ? g : h) : tiling == 5 ? pinwheel(n, is_first)
        : n == 0 ? g*h : n == 5 || n == 4 && !is_first ? g : 7 <= n <= 8 ? 0 : h
    toward_third(n, is_first) = 1 <= n <= 3 ? n == 3
        : tiling == 1 ? (is_first ? g : h) : tiling == 2 ? (n == 6 ? 0.25 : 0.5)
        : tiling == 3 ? (n == 5 && !is_first ? 2/3 : 1/3) : tiling == 4 ? (n == 6 ? g : 0)
        : tiling == 5 ? pinwheel(n, !is_first)
        : n == 0 ? g*h : n == 9 ? h^2 : n == 6 || n == 8 ? g : n == 4 || n == 5 && is_first ? 0 : h";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // A random point near a Julia set, raised and coloured by how long it takes to escape.
    define("fract_julia_wf",
        &[("max_iter", 100.0), ("xmin", -1.0), ("xmax", 1.0), ("ymin", -1.2), ("ymax", 1.2), ("buddhabrot_mode", 0.0),
          ("power", 2.0), ("xseed", 0.35), ("yseed", 0.09), ("direct_color", 1.0), ("scalez", 1.0),
          ("clip_iter_min", 4.0), ("clip_iter_max", -5.0), ("max_clip_iter", 3.0), ("buddhabrot_min_iter", 7.0),
          ("scale", 3.8), ("offsetx", 0.0), ("offsety", 0.0), ("offsetz", 0.0), ("z_fill", 0.0), ("z_logscale", 0.0),
          ("color_only", 0.0)],
        "most = round(max_iter); n = max(round(power), 2); is_in_place = color_only >= 0.5
        escape(start_x, start_y) = {
            p = start_x; q = start_y; steps = 0
            for i from 1 to 300 while i < most && p^2 + q^2 < 4 {
                size = (p^2 + q^2)^(n/2); angle = n*atan2(q, p); real = n == 2 ? p^2 - q^2 : size*cos(angle)
                q = (n == 2 ? 2*p*q : size*sin(angle)) + yseed; p = real + xseed; steps = i
            }
            steps == 300 ? most + 1 : steps + 2
        }
        u = 0; v = 0; count = 0; hide = max_clip_iter >= 0.5
        for try from 1 to 3 while try <= min(round(max_clip_iter), is_in_place ? 1 : 3) && hide {
            u = is_in_place ? x : mix(xmin, xmax, random()); v = is_in_place ? y : mix(ymin, ymax, random())
            count = escape(u, v)
            hide = round(clip_iter_max) < 0 && count >= most + round(clip_iter_max) || count <= round(clip_iter_min)
        }
        height(steps) = z_logscale >= 0.5 ? log10(1 + steps/most) : steps/most
        level = mix(height(count), height(count - 1), random() < z_fill ? random() : 0); shifted = color + count/most
        new_color = hide || round(direct_color) == 0 ? color : clamp(shifted - (shifted > 1), 0, 1)
        k = hide || is_in_place ? 0 : scale; k*(u + offsetx), k*(v + offsety), hide ? 0 : scale*(scalez/10*level + offsetz)")
        .switches(&["max_iter", "power", "direct_color", "max_clip_iter", "z_fill", "z_logscale", "color_only"])
        .caveat("buddhabrot_mode >= 0.5 || max_iter > 301 || max_clip_iter >= 3.5",
            "draws no orbits, and takes at most 3 tries of 300 steps"),
    // A random point that escapes late from the Mandelbrot set, or with `invert` never. The tries keep to two boxes
    // that hold such points, and out of the set's largest bulbs. If they all fail, the point is thrown far away.
    define("mandelbrot",
        &[("iter", 100.0), ("xmin", -1.6), ("xmax", 1.6), ("ymin", -1.2), ("ymax", 1.2), ("invert", 0.0), ("skin", 0.012),
          ("cx", 0.0), ("cy", 0.0), ("max_points", -1.0), ("seed", 1234.0), ("rnd_z_range", 0.0)],
        "is_filled = invert >= 0.5; most = round(iter); least = is_filled ? most : ceil(most*(1 - skin)/10)
        within(v, low, high) = least >= 10 ? clamp(v, low, high) : v
        west = within(xmin, -2, 0.48); east = within(xmax, -2, 0.48); neck = least >= 10 ? clamp(-0.75, west, east) : west
        level(t, half) = mix(within(ymin, -half, half), within(ymax, -half, half), t)
        head = (neck - west)*(level(1, 0.45) - level(0, 0.45)); body = (east - neck)*(level(1, 1.13) - level(0, 1.13))
        share = head/nonzero(head + body)
        # `longest` bounds the steps by a switch, which ends the loop in the code.
        lasts(a, b, steps, longest) = {
            p = a; q = b
            for i from 1 to 40 while i < steps && i < longest && p^2 + q^2 < 4 { real = p^2 - q^2 + a; q = 2*p*q + b; p = real }
            p^2 + q^2 < 4
        }
        is_in_bulb(a, b) = {
            cusp = (a - 0.25)^2 + b^2
            cusp*(cusp + a - 0.25) < b^2/4 || (a + 1)^2 + b^2 < 1/16 || (a + 0.1226)^2 + (abs(b) - 0.7449)^2 < 0.0085
        }
        found_x = 0; found_y = 0; spare_x = 0; spare_y = 0
        for try from 1 to 20 while try <= (is_filled ? 2 : most < 40 ? 8 : 20) {
            across = random() - share; down = random()
            a = neck + across*(across < 0 ? (neck - west)/share : (east - neck)/(1 - share))
            b = across < 0 ? level(down, 0.45) : level(down, 1.13)
            is_good = (least < 1 || lasts(a, b, least, is_filled ? most : most/10)) && (is_filled || !is_in_bulb(a, b))
            spare_x = is_good ? found_x : spare_x; found_x = is_good ? a : found_x
            spare_y = is_good ? found_y : spare_y; found_y = is_good ? b : found_y
        }
        takes_spare = !is_filled && spare_x != 0 && lasts(found_x, found_y, most, most)
        u = takes_spare ? spare_x : found_x; v = takes_spare ? spare_y : found_y; end_x = u; end_y = v
        for i from 1 to 200 while i <= most && end_x^2 + end_y^2 < 4 {
            next = end_x^2 - end_y^2 + u; end_y = 2*end_x*end_y + v; end_x = next
        }
        away = 100000*(random() - 0.5)
        w*(u == 0 ? away : cx == 0 ? u : u + cx*end_x), w*(u == 0 ? away : cy == 0 ? v : v + cy*end_y), rnd_z_range*random()")
        .weighted().blur().switches(&["iter", "invert", "cx", "cy"])
        .caveat("1", "draws each point afresh, and does not wander from the last"),
    // A tile after `itt` substitutions, and up to `depth` more unless it is of the kind `eq`. Its kind picks the
    // numbers for a second round, whose path gives the colour.
    define("dc_triTile",
        &[("type", 1.0), ("t", 2.0), ("col1", 0.3), ("col2", 0.7), ("on", 0.0), ("itt", 3.0), ("eq", 1.0),
          ("depth", 2.0), ("on1", 0.0), ("itt1", 2.0), ("eq1", 1.0), ("depth1", 2.0), ("on2", 0.0), ("itt2", 2.0),
          ("eq2", 1.0), ("depth2", 2.0)],
        "kind = round(t) == 1 ? 1 : 2; is_tall = kind == 1
        corner = tiling == 1 && !is_tall ? pi/5 : tiling == 1 || tiling == 4 ? tau/5 : is_tall ? pi/3 : pi/6
        ax = 0; bx = tiling == 2 ? 0.5 : tiling < 5 ? cos(corner) : tiling == 6 && is_tall ? g : 0
        ay = 0; by = tiling == 2 ? 0 : tiling < 5 ? sin(corner) : tiling == 6 ? sqrt(g) : kind
        cx = tiling == 2 ? 0 : tiling < 5 ? 2*bx : tiling == 5 ? 3 - kind : is_tall ? g : 1
        cy = tiling == 2 ? sin(pi/3) : 0
        by_round(group, first, one, two) = group == 0 ? first : group == 1 ? one : two
        longest(count, more) = round(count) > 0 ? round(count) + max(round(more), 0) : 0
        most = longest(itt, depth) + max(longest(itt1, depth1), longest(itt2, depth2))
        group = round(itt) > 0 ? 0 : kind; left = by_round(group, round(itt), round(itt1), round(itt2))
        done = 0; path = 0; tint = 0
        for i from 1 to 24 while i <= most && left > 0 {
            was_first = kind == 1; code = child(was_first, random()) + 0.5
            kind = floor(code/1000); first = floor(code/100) - 10*kind
            second = floor(code/10) - 10*floor(code/100); third = floor(code) - 10*floor(code/10)
            s1 = toward_second(first, was_first); t1 = toward_third(first, was_first)
            s2 = toward_second(second, was_first); t2 = toward_third(second, was_first)
            s3 = toward_second(third, was_first); t3 = toward_third(third, was_first)
            ux = bx - ax; uy = by - ay; vx = cx - ax; vy = cy - ay
            bx = ax + s2*ux + t2*vx; cx = ax + s3*ux + t3*vx; ax = ax + s1*ux + t1*vx
            by = ay + s2*uy + t2*vy; cy = ay + s3*uy + t3*vy; ay = ay + s1*uy + t1*vy
            tint = kind == 1 ? col1 : col2; path = group == 0 ? 0 : 2*path + kind - 1; done = done + 1
            past = done - by_round(group, round(itt), round(itt1), round(itt2))
            more = by_round(group, round(depth), round(depth1), round(depth2))
            extra = by_round(group, on, on1, on2) >= 1 ? 0 <= past < more : past == 0 ? more : 0
            left = left - 1 + (kind == by_round(group, trunc(eq), trunc(eq1), trunc(eq2)) ? 0 : extra)
            ends = group == 0 && left <= 0; group = ends ? kind : group; done = ends ? 0 : done
            left = ends ? by_round(kind, 0, round(itt1), round(itt2)) : left
        }
        key = path + (group == 1 ? 43 : 31); n = xor(wrapping_mul(key, 8192), key)
        bits = wrapping_add(wrapping_mul(n, wrapping_add(wrapping_mul(wrapping_mul(n, n), 15731), 789221)), 1376312589)
        new_color = fmod(bit_and(bits, 2147483647)/2147483647 + tint, 1)
        out = sqrt(random()); along = random(); size = 1 <= round(t) <= 2
        size*mix(ax, mix(bx, cx, along), out), size*mix(ay, mix(by, cy, along), out), 0")
        .using(SUBSTITUTIONS).blur()
        .switches(&["type", "t", "on", "itt", "eq", "depth", "on1", "itt1", "eq1", "depth1", "on2", "itt2", "eq2", "depth2"])
        .caveat("itt + depth + max(itt1 + depth1, itt2 + depth2) > 24", "stops after 24 substitutions"),
    // Nested polygons in the cells of a sudoku, with its rows in another order for each size. JWildfire makes up
    // a new sudoku for each picture, and this is one.
    flat("nsudoku", &[("Level", 5.0), ("thickness", 0.5), ("size", 0.5), ("angle", 0.0), ("type", 4.0)],
        "levels = clamp(trunc(Level), 1, 9); n = clamp(trunc(type), 3, 6); lean = 13/n^1.3
        column = floor(9*random()); row = floor(9*random()); ring = floor(levels*random()) + 1
        band = floor((row + 0.5)/3); turn = floor((ring + 0.5)/3)
        digit = 4*column + 3*(row + ring) + mod(band + turn + 0.5, 3) - 0.5
        new_color = (floor(mod(2*digit + 0.5, 9)) + 1)/9
        off = pi/n*atan(lean*(random() - 0.5))/atan(lean/2); heading = off + tau/n*floor(n*random()) + pi/180*angle
        hole = ring == 1 ? 0 : 1 - clamp(thickness, 0, 1)
        k = clamp(size, 0.3, 1)*ring/(9*levels)*cos(pi/n)/cos(off)*mix(hole, 1, sqrt(random()))
        column/9 - 0.5 + k*sin(heading), row/9 - 0.5 + k*cos(heading)").blur().switches(&["Level", "type"]),
    // The Voronoi cells of a sunflower's seeds. A ray from one seed ends where it is as near another.
    flat("sunvoroni",
        &[("nPoints", 50.0), ("Iters", 3.0), ("angle", 180.0), ("color_mode", 0.0), ("outline", 0.0), ("fill", 1.0),
          ("outline_color", 0.5)],
        "n = clamp(trunc(nPoints), 10, 500); step = (3 - sqrt(5))*clamp(angle, 0, 360)/360
        seed_x(i) = sqrt(i/(n + 1))*cos(tau*fract(i*step)); seed_y(i) = sqrt(i/(n + 1))*sin(tau*fract(i*step))
        cell = floor(n*random()) + 1; u = seed_x(cell); v = seed_y(cell); heading = tau*random()
        c = cos(heading); s = sin(heading); nearness = 1/4000
        for other from 1 to 500 while other <= n {
            du = seed_x(other) - u; dv = seed_y(other) - v
            nearness = other == cell ? nearness : max(nearness, 2*(du*c + dv*s)/(du^2 + dv^2))
        }
        is_edge = fill < 1 || outline >= 1 && random() < 3/7; k = (is_edge ? 1 : sqrt(random()))/nearness
        width() = is_edge ? 0.005*(random() - 0.5) : 0
        new_color = is_edge ? outline_color : color_mode < 1 ? pi/n : color_mode < 2 ? (cell - 1)/n
            : hash(4*heading/tau, 0, 0)
        u + k*c + width(), v + k*s + width()")
        .blur().switches(&["nPoints", "angle", "color_mode", "outline", "fill"])
        .caveat("1", "fills each of at most 500 cells from its seed, and not triangle by triangle"),
    // A stencil of random squares with filled corners. In mode 1 it ignores the point.
    flat("cut_fun", &[("seed", 1000.0), ("mode", 1.0), ("zoom", 10.0), ("invert", 0.0)],
        with_hashes!("centre = mode >= 1 ? 0.5 : 0; u = centre ? random() : x; v = centre ? random() : y
        left = trunc(seed)*seeded(seed, 1); top = trunc(seed)*seeded(seed, 2); a = zoom*u + fract(left); b = zoom*v + fract(top)
        is_set(i, j) = {
            angle = multiple(floor(a) + floor(left) + i, 12.9898) + multiple(floor(b) + floor(top) + j, 78.233)
            fract(43758.5453*sin(angle)) >= 0.5
        }
        p = 2*fract(a) - 1; q = 2*fract(b) - 1
        is_covered = is_set(0, 0) || hypot(p, q) > 1.01 && is_set(sign(p), 0) && is_set(0, sign(q)) && is_set(sign(p), sign(q))
        hide = is_covered == (invert < 1); kept_x = 0; kept_y = 0
        (hide ? 0 : u) - centre, (hide ? 0 : v) - centre")).switches(&["seed", "mode", "invert"]),
    // The café wall illusion: rows of square tiles, of uneven heights.
    flat("cut_tileillusion", &[("time", 0.0), ("mode", 1.0), ("zoom", 15.0), ("invert", 0.0)],
        "u = mode >= 1 ? random() - 0.5 : x; v = mode >= 1 ? random() - 0.5 : y; k = clamp(zoom, 0.1, 50)
        warped(t) = t + 0.1*sin(1.6*t); nearer(t, goal) = t - (warped(t) - goal)/(1 + 0.16*cos(1.6*t))
        edge(n) = nearer(nearer(n, n), n); high = warped(k*v); row = floor(high)
        column = floor(k*u/(edge(row + 1) - edge(row)) + time*(2*mod(row, 2) - 1))
        is_tile = high - row > 0.05 && mod(row + column, 2) == 1
        hide = is_tile == (invert >= 1); kept_x = 0; kept_y = 0; hide ? 0 : u, hide ? 0 : v").switches(&["mode", "invert"]),
];
