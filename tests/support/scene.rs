//! A system of the reference, written as a scene.

use crate::reference::chaos_game::{Function, System, Transform};

/// The maps and the view. The palette is left to flags.
pub fn to_toml(system: &System) -> String {
    let maps = system.functions.iter().map(|function| {
        let Function { weight, opacity, transitions, .. } = function;
        let mut table = format!("[[map]]\n{}weight = {weight}\n", keys(function));
        // Only the chaos game draws a scene that has these keys, whatever their values.
        if *opacity != 1.0 || !transitions.is_empty() {
            table += &format!("opacity = {opacity}\ntransitions = {transitions:?}\n");
        }
        table
    });
    let last = system.final_function.iter().map(|function| format!("[final]\n{}", keys(function)));
    let view = system.view;
    maps.chain(last).collect::<String>()
        + &format!("[view]\ncenter = {:?}\nspan = {}\nrotate = {}\n", view.center, view.span, view.rotate)
        + &format!("[render]\nsize = {:?}\n", view.size)
}

fn keys(Function { transform, color, color_speed, .. }: &Function) -> String {
    let shape = match transform {
        Transform::Affine(map) => format!("affine = {map:?}"),
        Transform::Blend { affine, variations, post } => {
            let named = variations.iter().map(|(name, weight)| format!("{name:?} = {weight}").to_lowercase());
            let named = named.collect::<Vec<_>>().join(", ");
            format!("affine = {affine:?}\nvariations = {{ {named} }}\npost = {post:?}")
        }
        Transform::Quadratic { anchor, a, b } => {
            format!("anchor = {anchor:?}\nx = 'x + {a}*p + {b}*p^2'\ny = 'y + {a}*q + {b}*q^2'")
        }
    };
    format!("{shape}\ncolor = {color}\ncolor_speed = {color_speed}\n")
}
