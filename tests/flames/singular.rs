//! Values at which f32 has no digits left.

use super::flam3::assert_parity;
use super::{MAPS, PALETTE, flame};

#[test]
fn singular_and_huge_values_give_flam3s_picture() {
    let among_others =
        |map: &str| flame("", &format!("{MAPS}<xform weight='0.6' color='0.3' {map}/>{PALETTE}"));
    let no_translation = "<xform weight='1' color='0' spherical='1' coefs='0.7 0.3 -0.2 0.9 0 0'/>
        <xform weight='1' color='1' linear='1' coefs='0 0 0 0 0 0'/>
        <xform weight='1' color='0.6' julia='1' coefs='1 0 0 1 0.3 0.2'/>";
    assert_parity([
        ("waves with no translation", among_others("waves='1' coefs='0.5 0.1 0.3 0.4 0 0'")),
        ("angles past 1e7", among_others("sinusoidal='1' coefs='3e8 1e8 -2e8 4e8 0 0'")),
        ("overflow", among_others("exp='1' coefs='60 0 0 1 0 0'")),
        ("spherical at the origin", flame("", &(no_translation.to_owned() + PALETTE))),
    ]);
}
