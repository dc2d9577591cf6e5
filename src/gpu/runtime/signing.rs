//! Making any kernel sign its receipt, so that none can forget to.

use crate::gpu::shader;

const RECEIPT: &str = shader!("shared/receipt");

/// The invocations that one signature stands for, as in `sign_receipt`.
pub(super) const LANES_A_SIGNATURE: u32 = 32;

/// `source` with its entry point turned into a plain function, and a new one of the same name that calls
/// that and then signs. `None` if there is no such entry point, with built-in values as its parameters.
pub(super) fn signed(source: &str, entry: &str) -> Option<String> {
    let opening = format!("fn {entry}(");
    let (before, rest) = source.split_once(&opening)?;
    let (before, attributes) = before.split_at(before.rfind("@compute")?);
    let (parameters, body) = rest.split_at(rest.find('{')?);
    let parameters = parameters.trim_end().strip_suffix(')')?;
    // The built-in value, the name and the type of each.
    let mut inputs = (parameters.split(',').map(str::trim).filter(|parameter| !parameter.is_empty()))
        .map(|parameter| {
            let (builtin, declaration) = parameter.strip_prefix("@builtin(")?.split_once(')')?;
            let (name, kind) = declaration.split_once(':')?;
            Some([builtin, name, kind].map(str::trim))
        })
        .collect::<Option<Vec<_>>>()?;
    let list = |inputs: &[[&str; 3]], spell: fn([&str; 3]) -> String| {
        inputs.iter().copied().map(spell).collect::<Vec<_>>().join(", ")
    };
    let plain = list(&inputs, |[_, name, kind]| format!("{name}: {kind}"));
    let arguments = list(&inputs, |[_, name, _]| name.to_owned());
    let [group, lane] =
        [("workgroup_id", "vec3u"), ("local_invocation_index", "u32")].map(|(builtin, kind)| {
            let known = inputs.iter().find(|input| input[0] == builtin).map(|input| input[1]);
            inputs.extend(known.is_none().then_some([builtin, builtin, kind]));
            known.unwrap_or(builtin)
        });
    let all = list(&inputs, |[builtin, name, kind]| format!("@builtin({builtin}) {name}: {kind}"));
    let receipt = if source.contains(RECEIPT) { "" } else { RECEIPT };
    Some(format!(
        "{before}fn unsigned_{entry}({plain}) {body}\n{receipt}\n{attributes}{opening}{all}) {{\n    \
         open_receipt({group});\n    unsigned_{entry}({arguments});\n    sign_receipt({lane});\n}}\n"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_portable;

    #[test]
    fn entry_points_of_every_shape_can_be_signed() {
        let source = "var<workgroup> word: u32;
            @compute @workgroup_size(8) fn bare() {}
            @compute @workgroup_size(8, 8)
            fn full(
                @builtin(local_invocation_index) k: u32,
                @builtin(workgroup_id) group: vec3<u32>,
            ) { workgroupBarrier(); if k > group.x { return; } word = k; }";
        for entry in ["bare", "full"] {
            assert!(signed(source, entry).unwrap().contains(&format!("    unsigned_{entry}(")));
        }
        // This signs them all.
        assert_portable(source);
        assert_portable(&[RECEIPT, source].concat());
        assert_eq!(signed(source, "absent"), None);
    }
}
