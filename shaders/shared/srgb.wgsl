// The sRGB transfer function, between stored values and linear light. `picture/srgb.rs` is the host's.

const SRGB_GAMMA = 2.4;
const SRGB_SCALE = 1.055;
const SRGB_OFFSET = 0.055;
// Near black it is a straight line, up to this stored value, which is this much light.
const SRGB_SLOPE = 12.92;
const SRGB_STORED_KNEE = 0.04045;
const SRGB_LINEAR_KNEE = 0.0031308;

// For values of 0 or more.
fn srgb_to_linear(stored: vec3f) -> vec3f {
    let curved = pow((stored + SRGB_OFFSET) / SRGB_SCALE, vec3f(SRGB_GAMMA));
    return select(stored / SRGB_SLOPE, curved, stored > vec3f(SRGB_STORED_KNEE));
}

// The same with no division, for an inner loop. It rounds differently in the last places.
fn srgb_to_linear_fast(stored: vec3f) -> vec3f {
    let curved = exp2(SRGB_GAMMA * log2((stored + SRGB_OFFSET) * (1.0 / SRGB_SCALE)));
    return select(stored * (1.0 / SRGB_SLOPE), curved, stored > vec3f(SRGB_STORED_KNEE));
}

fn linear_to_srgb(light: vec3f) -> vec3f {
    let curved = SRGB_SCALE * pow(max(light, vec3f(1e-6)), vec3f(1.0 / SRGB_GAMMA)) - SRGB_OFFSET;
    return select(SRGB_SLOPE * light, curved, light > vec3f(SRGB_LINEAR_KNEE));
}
