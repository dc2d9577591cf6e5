//! The canonical form of a variation.

use super::{Priority, Variation};
use crate::base::canonical::{Canonical, Digest, canonical};

/// Format 1 of shards hashed each variation's whole definition. These are the CRC-32 and the length of
/// that text, so a formula can be rewritten and a job stay the same. Other variations go by name alone.
#[rustfmt::skip]
const FORMAT_1: &[(&str, u32, u64)] = &[
    ("arch", 0x6cc8e742, 144), ("auger", 0xadbd1234, 238), ("bent", 0xd3a688e8, 115),
    ("bent2", 0xb5af52a4, 152), ("bipolar", 0xe52fa880, 241), ("blade", 0xa2a00331, 168),
    ("blob", 0xe8f13b36, 188), ("blur", 0xc3d2e641, 150), ("blur3D", 0x97a295d1, 225),
    ("blur_circle", 0x10468ece, 163), ("boarders", 0xbff3aa67, 277), ("bubble", 0xd78593b3, 116),
    ("butterfly", 0x49b2d452, 157), ("bwraps", 0xe49a9b11, 683), ("cell", 0xf7829509, 213),
    ("conic", 0xad77bc7d, 193), ("cos", 0x67c8ed19, 119), ("cosh", 0x42f32b2f, 119),
    ("cosine", 0x1d4b37de, 128), ("cot", 0xfa36e0d5, 153), ("coth", 0xad3428bf, 153),
    ("cpow", 0x842162d9, 296), ("cross", 0x49b85a8c, 136), ("csc", 0x252f1bbd, 153),
    ("csch", 0x352089ef, 154), ("curl", 0x2502e2cc, 219), ("curl3D", 0x02679885, 211),
    ("curve", 0x10983318, 236), ("cylinder", 0xcb96f45e, 102), ("diamond", 0xd8ac3e79, 114),
    ("disc", 0x4cf3e049, 127), ("disc2", 0x95e0ca2b, 280), ("edisc", 0xdacc45bd, 294),
    ("elliptic", 0xbf35fa9f, 239), ("epispiral", 0x137d0a42, 218), ("epispiral_wf", 0x55e9fa4f, 149),
    ("escher", 0xf8fbf490, 261), ("ex", 0x62fdca02, 151), ("exp", 0x2d4509d1, 116),
    ("exponential", 0x1ca30ff3, 136), ("eyefish", 0x25776f9b, 116), ("falloff2", 0xdde8a1bc, 699),
    ("fan", 0x9abb7c28, 232), ("fan2", 0xa2d2007e, 251), ("fisheye", 0x02f028e7, 116),
    ("flower", 0x0226800a, 172), ("flux", 0x7dabd573, 261), ("foci", 0x7ce61d56, 134),
    ("gaussian_blur", 0x3966e4af, 209), ("handkerchief", 0xdefa6ace, 131), ("heart", 0xcef8c7cd, 121),
    ("hemisphere", 0x3542abc2, 122), ("horseshoe", 0xcfe8c90a, 137), ("hyperbolic", 0x96daf146, 113),
    ("julia", 0xa492940b, 163), ("julia3D", 0x36503074, 206), ("julian", 0x7be49961, 232),
    ("juliascope", 0x823047c3, 295), ("lazysusan", 0xebcc13f4, 375), ("linear", 0xb22a755b, 95),
    ("log", 0xac0733dc, 141), ("loonie", 0xaa009e34, 136), ("mobius", 0x84f074a0, 383),
    ("modulus", 0x888a5fc7, 317), ("move", 0x20c6030b, 123), ("ngon", 0xc7f1b7cf, 339),
    ("noise", 0xe40e5d7a, 155), ("oscilloscope", 0xc0e5505b, 274), ("parabola", 0x4c5ae071, 171),
    ("pdj", 0x62b841d1, 174), ("perspective", 0xe3ea985f, 186), ("pie", 0x8d6866a3, 272),
    ("polar", 0xb644540d, 105), ("polar2", 0xfe188c88, 112), ("popcorn", 0x99320b82, 144),
    ("popcorn2", 0x5996085c, 175), ("post_curl", 0x1a9d0261, 230), ("post_curl3D", 0x94238710, 225),
    ("post_rotate_x", 0x973d6ded, 113), ("post_rotate_y", 0xd7e07b32, 113), ("power", 0x63321f01, 113),
    ("pre_blur", 0x7b0df39b, 204), ("pre_rotate_x", 0x70bc60ae, 112), ("pre_rotate_y", 0x30617671, 112),
    ("radial_blur", 0x681a8224, 289), ("rays", 0xd163bc05, 144), ("rectangles", 0x29870707, 217),
    ("rings", 0x6c5e868d, 170), ("rings2", 0x931bf0a7, 179), ("scry", 0xb8c84eff, 126),
    ("sec", 0x2ed74e3b, 152), ("secant2", 0x8e191b07, 131), ("sech", 0xc3bac41c, 154),
    ("separation", 0xf366ceb6, 243), ("sin", 0xaf638341, 118), ("sineblur", 0xc927b205, 189),
    ("sinh", 0x086e0e48, 119), ("sinusoidal", 0x1d83ede9, 109), ("spherical", 0x0107f558, 119),
    ("spiral", 0x2f899842, 142), ("split", 0x767dae46, 180), ("splits", 0x810114b9, 173),
    ("square", 0xa14abc1f, 120), ("stripes", 0x554a94b1, 176), ("super_shape", 0x22c531ac, 312),
    ("swirl", 0x945d495e, 134), ("tan", 0x7c84aab1, 141), ("tangent", 0x0bd78037, 113),
    ("tanh", 0x3ab6f6ed, 142), ("twintrian", 0x7a4b5d33, 210), ("waves", 0x5493cb7f, 161),
    ("waves2", 0x60aa54ad, 203), ("wdisc", 0x55ff32b5, 163), ("wedge", 0x0dd72bc1, 303),
    ("wedge_julia", 0xfb1cfa35, 353), ("wedge_sph", 0x5eb3ec59, 332), ("whorl", 0x99bc01e0, 231),
];

canonical!(Priority: Self::Pre => "Pre"; Self::Sum => "Sum"; Self::Post => "Post");

impl Canonical for Variation {
    fn write(&self, digest: &mut Digest) {
        digest.fill("Variation { name: %, stage: %, definition: ", &[&self.name, &self.priority()]);
        if let Some(&(_, checksum, length)) = FORMAT_1.iter().find(|(name, ..)| *name == self.definition.name)
        {
            digest.text_with_checksum(checksum, length);
        }
        digest.text(" }");
    }
}
