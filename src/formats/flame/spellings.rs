//! Names that variations and their parameters have in older files, and in those of Apophysis's plug-ins.

use crate::formula::variations::Dialect;

/// A former name of a variation, and its own. Either may follow `pre_` or `post_`.
#[rustfmt::skip]
const FORMER_NAMES: &[(&str, &str)] = &[
    ("dcztransl", "dc_ztransl"), ("faber_w", "w"), ("faber_x", "x"),
    ("faber_y", "y"), ("faber_z", "z"), ("oscope", "oscilloscope"), ("phoenixjulia", "phoenix_julia"),
    ("radial_gaussian", "radial_blur"), ("scrop", "smartcrop"), ("spin_z", "rotate_z"), ("sshape", "smartshape"),
];

/// The same in JWildfire alone.
#[rustfmt::skip]
const JWILDFIRE_NAMES: &[(&str, &str)] = &[
    ("blur_square", "square"), ("cross2", "cross"), ("fivefold", "dc_triTile"), ("gaussian", "gaussian_blur"),
    ("pre_gaussian", "pre_blur"), ("rays_rk1", "rays1"), ("rays_rk2", "rays2"), ("rays_rk3", "rays3"),
    ("t_bubble", "bubble_wf"), ("t_colorscale", "colorscale_wf"), ("t_epispiral", "epispiral_wf"),
    ("t_heart", "heart_wf"), ("t_rose", "rose_wf"), ("t_xy_waves", "waves2_wf"),
];

/// A variation, and what its plug-in writes before a parameter's short name.
#[rustfmt::skip]
const PARAMETER_PREFIXES: &[(&str, &str)] = &[
    ("bubble2", "bubble"), ("circlesplit", "cs"), ("cpow2", "cpow"), ("cpow3", "cpow"), ("cubiclattice_3d", "cubic3d"),
    ("d_spherical", "d_spher"), ("dc_cylinder", "dc_cyl"), ("dc_cylinder", "cyl"), ("depth_blur", "db"),
    ("hexaplay3d", "hexa3d"), ("interference2", "intrfr2"), ("lineart", "lt"), ("lineart3d", "lt"), ("mobius", ""),
    ("mobius_strip", "mobius"), ("nblur", "nb"), ("octagon", "octa"), ("oscilloscope", "oscope"),
    ("oscilloscope2", "osco2"), ("phoenix_julia", "phoenix"), ("poincare2", "poincare"), ("pow_block", "pow"),
    ("projective", "pr"), ("splitbrdr", "splitb"), ("splits3d", "splits"), ("stwin", "swtin"), ("truchet_fill", "tf"),
    ("waves2_radial", "w2r"),
];

/// `pre_`, `post_` or nothing, and the rest of a name.
pub(super) fn split_stage(name: &str) -> (&str, &str) {
    name.split_at(["pre_", "post_"].into_iter().find(|stage| name.starts_with(stage)).map_or(0, str::len))
}

fn look_up(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(former, _)| *former == name).map(|(_, own)| *own)
}

/// The name that frond has for a variation's attribute. `name` is in lower case.
pub(super) fn usual_name(name: &str, dialect: Dialect) -> String {
    let (stage, bare) = split_stage(name);
    match dialect {
        Dialect::Fractorium => None,
        Dialect::JWildfire if let Some(own) = look_up(JWILDFIRE_NAMES, name) => Some(own.to_owned()),
        _ => look_up(FORMER_NAMES, bare).map(|own| format!("{stage}{own}")),
    }
    .unwrap_or_else(|| name.to_owned())
}

/// What plug-ins write before the parameters of a variation, whose name is in lower case.
pub(super) fn parameter_prefixes(variation: &str) -> impl Iterator<Item = &str> {
    PARAMETER_PREFIXES.iter().filter(move |(name, _)| *name == variation).map(|(_, prefix)| *prefix)
}

/// Whether an attribute, in lower case, starts as some plug-in's parameters do.
pub(super) fn has_parameter_prefix(name: &str) -> bool {
    let prefixes = PARAMETER_PREFIXES.iter().map(|(_, prefix)| *prefix).chain(["re", "im"]);
    name.split_once('_').is_some_and(|(first, _)| prefixes.into_iter().any(|prefix| prefix == first))
}
