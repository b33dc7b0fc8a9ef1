//! Writes a call of each function in the libraries' source, as a kernel and as plain Rust, and the list of their names.

mod signatures;

use signatures::{Concrete, Signature};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// Each version's module, its crate, and its number. The kernels use the first of a library.
const VERSIONS: [(&str, &str, u32); 5] = [
    ("glam", "glam", 34),
    ("glam", "glam_033", 33),
    ("glam", "glam_030", 30),
    ("nalgebra", "nalgebra", 35),
    ("nalgebra", "nalgebra_033", 33),
];

struct Call {
    name: String,
    scalar: &'static str,
    types: Vec<String>,
    result: String,
    body: String,
    since: u32,
    has_derivative: bool,
}

/// The arguments, and the types of those that are drawn.
fn arguments(signature: &Signature, concrete: &Concrete, turn: usize) -> (Vec<String>, Vec<String>) {
    let (mut args, mut types, mut indexes) = (Vec::new(), Vec::new(), [concrete.first_index(), 0].into_iter());
    for written in &signature.parameters {
        args.push(match written.as_str() {
            "usize" => indexes.next().unwrap().to_string(),
            "EulerRot" => format!("EulerRot::{}", ["XYZ", "ZXZ", "YXZEx", "XZXEx"][turn % 4]),
            "impl Fn(T, T)" => "|x, y| x * y - x".into(),
            _ => {
                types.push(concrete.ty(written.trim_start_matches("&mut ").trim_start_matches('&')));
                format!(
                    "{}a{}",
                    if written.starts_with('&') && !written.starts_with("&mut") { "&" } else { "" },
                    types.len() - 1
                )
            }
        });
    }
    (args, types)
}

fn call(signature: &Signature, concrete: &Concrete, turn: usize) -> Call {
    let ((args, types), name, owner) = (arguments(signature, concrete, turn), &signature.name, concrete.ty("Self"));
    let (generics, written) = (concrete.generics(signature.generics), signature.result.as_str());
    let operator = [("add", "+"), ("sub", "-"), ("mul", "*"), ("div", "/")].into_iter().find(|it| it.0 == name);
    let value = match operator {
        Some((_, operator)) => format!("a0 {operator} a1"),
        None if name == "neg" => "-a0".into(),
        None if signature.is_method => format!("a0.{name}{generics}({})", args[1..].join(", ")),
        None if signature.is_constant => format!("{}::{name}", owner.replacen('<', "::<", 1)),
        None => format!("{}::{name}({})", owner.replacen('<', "::<", 1), args.join(", ")),
    };
    let (changes, scalar) = (signature.parameters.first().is_some_and(|it| it.starts_with("&mut")), concrete.scalar);
    let (result, body) = match written {
        "" => (owner.clone(), format!("{value}; a0")),
        "impl Iterator<Item = &mut T>" => {
            (owner.clone(), format!("let mut k = 1.0; for x in {value} {{ k += 1.0; *x *= k; }} a0"))
        }
        "impl Iterator<Item = &T>" => (scalar.into(), format!("{value}.fold(0.0, |sum, x| 0.5 * sum + *x)")),
        _ if written.starts_with("impl") => {
            (scalar.into(), format!("{value}.fold(0.0, |sum, line| 0.5 * sum + line.sum())"))
        }
        _ if written.starts_with("&mut") => (owner.clone(), format!("{value}.scale_mut(3.0); a0")),
        _ if written.starts_with("View") => (concrete.ty(written), format!("{value}.into_owned()")),
        _ if written.starts_with('&') => (concrete.ty(&written[1..]), format!("*{value}")),
        _ if changes => (format!("({}, {owner})", concrete.ty(written)), format!("({value}, a0)")),
        _ => (concrete.ty(written), value),
    };
    let all = format!("{owner} {} {result} ", types.join(" "));
    Call {
        name: format!("{owner}::{name}({}) -> {result}", types.join(", ")),
        has_derivative: !types.is_empty() && !result.contains("bool") && !result.contains("usize"),
        since: signature.since.max(if all.contains(" Affine3 ") || all.starts_with("Affine3 ") { 33 } else { 0 }),
        body: if changes { format!("let mut a0 = a0; {body}") } else { body },
        scalar,
        types,
        result,
    }
}

/// Each of a function's types once, in both precisions between them. One of its calls is differentiated.
fn calls(signature: &Signature, turn: usize) -> Vec<Call> {
    let (all, mut calls) = (signature.instances(), Vec::new());
    for (index, owner) in all.iter().enumerate() {
        let scalars = if all.len() == 1 { &["f64", "f32"][..] } else { &[["f64", "f32"][index % 2]] };
        let has_double = !format!("{} {:?} {} ", owner.name, signature.parameters, signature.result).contains("3A");
        let scalars: BTreeSet<_> = scalars.iter().map(|&it| if has_double { it } else { "f32" }).collect();
        calls.extend(
            scalars
                .into_iter()
                .rev()
                .map(|scalar| call(signature, &Concrete { scalar, ..owner.clone() }, turn + calls.len()))
                .collect::<Vec<_>>(),
        );
    }
    calls
        .iter_mut()
        .skip(1)
        .for_each(|call| call.has_derivative &= call.scalar == "f64" && signature.library == "nalgebra");
    calls
}

fn module(library: &str, krate: &str, version: u32, calls: &[Call], is_first: bool) -> String {
    let (mut items, mut table) = (String::new(), String::new());
    for (k, Call { name, scalar, types, result, body, has_derivative, .. }) in
        calls.iter().enumerate().filter(|it| it.1.since <= version)
    {
        let names = Vec::from_iter((0..types.len()).map(|k| format!("a{k}")));
        let parameters = Vec::from_iter(names.iter().zip(types).map(|(name, ty)| format!("{name}: {ty}"))).join(", ");
        let (attribute, taken) =
            (format!("#[matgen::kernel({library}, scalar = {scalar})]"), vec!["take(it)"; types.len()].join(", "));
        let run = |function: &str, is_there: bool| {
            if is_there { format!("Some(|it| flat({function}{k}({taken})))") } else { "None".into() }
        };
        // Only reading and writing a type depend on its version, and these do that for each.
        let has_kernel = is_first || name.contains("::mul(") || name.contains("::neg(");
        let has_derivative = is_first && *has_derivative;
        writeln!(items, "fn plain{k}({parameters}) -> {result} {{ {body} }}").unwrap();
        if has_kernel {
            writeln!(items, "{attribute} fn kernel{k}({parameters}) -> {result} {{ {body} }}").unwrap();
        }
        if has_derivative {
            let function = format!("let f = |{parameters}| -> {result} {{ {body} }};");
            writeln!(
                items,
                "{attribute} fn slopes{k}({parameters}) -> Vec<f64> {{ {function} flat(jacobian(f, ({}))) }}",
                names.join(", ")
            )
            .unwrap();
        }
        let draws = String::from_iter(types.iter().map(|ty| format!("<{ty}>::draws(it); ")));
        let (plain, kernel, slopes) = (run("plain", true), run("kernel", has_kernel), run("slopes", has_derivative));
        writeln!(table, "Case {{ name: {name:?}, epsilon: {scalar}::EPSILON as f64, draws: |it| {{ {draws} }}, plain: {plain}, kernel: {kernel}, slopes: {slopes} }},").unwrap();
    }
    format!("pub mod {krate} {{ {library}_types!({krate});\n{items}pub static CASES: &[Case] = &[\n{table}]; }}\n")
}

pub fn cases() -> String {
    let (all, mut source, mut last) = (signatures::read(), String::new(), "");
    for (library, krate, version) in VERSIONS {
        let own = all.iter().enumerate().filter(|(_, it)| it.library == library);
        let calls = Vec::from_iter(own.flat_map(|(turn, signature)| calls(signature, turn)));
        source += &module(library, krate, version, &calls, std::mem::replace(&mut last, library) != library);
    }
    source
}

/// The manual's table: a row for each set of types, with the names that just those have.
pub fn names() -> String {
    let (mut rows, mut order) = (BTreeMap::<String, BTreeSet<String>>::new(), Vec::new());
    for signature in signatures::read().into_iter().filter(|it| it.owners != "T") {
        let types = signature.described_owners();
        order.extend((!rows.contains_key(&types)).then(|| types.clone()));
        let operator = [("add", "+"), ("sub", "-"), ("neg", "-"), ("mul", "*"), ("div", "/")]
            .into_iter()
            .find(|it| it.0 == signature.name);
        rows.entry(types).or_default().insert(format!("`{}`", operator.map_or(signature.name.as_str(), |it| it.1)));
    }
    String::from_iter(
        order.iter().map(|types| format!("| {types} | {} |\n", Vec::from_iter(rows[types].iter().cloned()).join(" "))),
    )
}
