//! Carries a scene's changes into the flame that it was read from, by a three-way merge: the flame as it was
//! typed, as frond would have written it, and as frond writes the changed scene.

use super::tree::Node;

/// Elements that are merged one by one. Of other kinds, all stay or all are replaced.
const MAPS: [&str; 3] = ["xform", "finalxform", "layer"];

/// Every form of a palette. frond writes the last.
const PALETTES: [&str; 3] = ["color", "colors", "palette"];

/// Which attributes of a changed element take frond's values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Changed,
    /// For when a file shares one value among attributes in a way that frond does not write.
    All,
}

fn named<'a>(node: &'a Node, names: &[&str]) -> Vec<&'a Node> {
    node.children.iter().filter(|child| names.contains(&child.name.as_str())).collect()
}

/// For each of `after`, the one of `before` that it has most in common with, unless that has a nearer one.
fn ancestors(before: &[&Node], after: &[&Node]) -> Vec<Option<usize>> {
    if before.len() == after.len() && before.iter().zip(after).filter(|(old, new)| old != new).count() <= 1 {
        return (0..after.len()).map(Some).collect();
    }
    let shared = |old: &Node, new: &Node| {
        new.attributes.0.iter().filter(|pair| old.attributes.0.contains(pair)).count()
    };
    let mut pairs: Vec<(usize, usize)> =
        (0..before.len()).flat_map(|old| (0..after.len()).map(move |new| (old, new))).collect();
    pairs.sort_by_cached_key(|&(old, new)| {
        (std::cmp::Reverse(shared(before[old], after[new])), old.abs_diff(new))
    });
    let (mut found, mut is_taken) = (vec![None; after.len()], vec![false; before.len()]);
    for (old, new) in pairs {
        if found[new].is_none() && !is_taken[old] {
            (found[new], is_taken[old]) = (Some(old), true);
        }
    }
    found
}

/// `typed`, with what `after` changes of `before`.
pub(super) fn merged(typed: &Node, before: &Node, after: &Node, reach: Reach) -> Node {
    let mut node = typed.clone();
    if before.attributes != after.attributes {
        for (name, _) in before.attributes.0.iter().filter(|(name, _)| after.attributes.get(name).is_none()) {
            node.attributes.remove(name);
        }
        let has_changed = |name: &str| before.attributes.get(name) != after.attributes.get(name);
        for (name, value) in &after.attributes.0 {
            // frond's `scale` holds JWildfire's zoom too.
            let follows = name == "cam_zoom" && has_changed("scale");
            let is_reached = reach == Reach::All && !["name", "version"].contains(&name.as_str());
            if has_changed(name) || follows || is_reached {
                node.attributes.set(name, value);
            }
        }
    }
    let mut replace = |names: &[&str], children: Vec<Node>| {
        let is_replaced = |child: &Node| names.contains(&child.name.as_str());
        let at = node.children.iter().position(is_replaced).unwrap_or(0);
        node.children.retain(|child| !is_replaced(child));
        node.children.splice(at..at, children);
    };
    let mut kinds: Vec<&str> =
        before.children.iter().chain(&after.children).map(|child| child.name.as_str()).collect();
    kinds.sort_unstable();
    kinds.dedup();
    let mut is_recolored = false;
    for kind in kinds {
        let [originals, old, new] = [typed, before, after].map(|parent| named(parent, &[kind]));
        let merge = |(new, ancestor): (&&Node, Option<usize>)| match ancestor
            .filter(|index| *index < originals.len())
        {
            Some(index) => merged(originals[index], old[index], new, reach),
            None => (*new).clone(),
        };
        let maps = || new.iter().zip(ancestors(&old, &new)).map(merge).collect();
        match kind {
            _ if old == new => {}
            // frond writes the maps that `<symmetry>` stands for.
            "xform" => replace(&["xform", "symmetry"], maps()),
            _ if MAPS.contains(&kind) => replace(&[kind], maps()),
            _ if PALETTES.contains(&kind) => {
                replace(&PALETTES, named(after, &PALETTES).into_iter().cloned().collect());
                is_recolored = true;
            }
            _ => replace(&[kind], new.into_iter().cloned().collect()),
        }
    }
    if is_recolored {
        ["palette", "hue"].into_iter().for_each(|numbered| node.attributes.remove(numbered));
    }
    node
}
