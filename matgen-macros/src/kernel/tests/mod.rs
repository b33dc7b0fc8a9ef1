mod dual;
mod formulas;
mod interpreter;
mod plain;

use super::evaluate::Evaluator;
use super::items::{Function, Module};
use super::options::Options;
use super::types::Signature;
use crate::algebra::Policy;
use crate::graph::Laws;
use dual::Dual;
use formulas::{INPUTS, MAX_SIZE, Writer};
use plain::number;

/// It is `None` for a kernel that is refused as too large.
fn run(source: &str, policy: Policy, laws: Laws, inputs: &[Dual]) -> Option<Vec<Dual>> {
    let (item, module) = (syn::parse_str(source).unwrap(), Module::default());
    let function = Function { item, owner: None, options: Options::default() };
    let signature =
        Signature::read(&function.item.sig, None, &function.options, &module.declarations).unwrap().unwrap();
    match Evaluator::run(&function, &signature, &module, policy, laws, false) {
        Ok(compiled) => Some(interpreter::run(&compiled.program, inputs, laws.can_panic)),
        Err(error) if error.to_string().contains("passes its limit") => None,
        Err(error) => panic!("{error}\n{source}"),
    }
}

#[test]
fn random_formulas_keep_their_value() {
    for seed in 0..600 {
        let mut writer = Writer::new(seed);
        let (rows, other) = (writer.rng.usize(1..=MAX_SIZE), writer.rng.usize(1..=MAX_SIZE));
        let columns = if writer.rng.bool() { rows } else { other };
        let ((matrix, entries), (scalar, value)) =
            (writer.matrix(rows, columns, 1 + seed as usize % 3), writer.scalar(2));
        let lets = writer.declarations();
        let source =
            format!("fn f<T>(x: [T; {INPUTS}]) -> ([[T; {columns}]; {rows}], T) {{\n{lets}({matrix}, {scalar})\n}}");
        let laws =
            [Laws::UNKNOWN, Laws::RING, Laws::FIELD, Laws::float(24), Laws::integer(u64::MAX)][seed as usize % 5];
        let found = run(&source, Policy::Expand, laws, &writer.inputs);
        assert_eq!(found, Some([entries.concat(), vec![value]].concat()), "seed {seed}\n{source}");
    }
}

/// Each is applied to two random directions, and must give the slopes that dual numbers carry along them.
#[test]
fn random_formulas_have_the_derivatives_of_dual_numbers() {
    let seeds = std::env::var("MATGEN_SEEDS").map_or(150, |count| count.parse().unwrap());
    let mut refused = 0;
    for seed in 0..seeds {
        let mut writer = Writer::new(seed);
        let (values, count, mut point) = (writer.inputs.clone(), writer.rng.usize(1..=INPUTS), Vec::new());
        let directions = [(); 2].map(|()| plain::build(count, 1, |_, _| number(writer.rng.i64(1..1000))));
        for k in 0..count {
            let constant = (seed % 3 == 0 && writer.rng.bool()).then(|| writer.rng.i64(-1..=1));
            point.push(constant.map_or(format!("y[{k}]"), |constant| format!("{constant}")));
            writer.inputs[k] = constant.map_or(values[k].clone(), number);
            (0..2).for_each(|part| writer.inputs[k].0[1 + part] = directions[part][k][0].0[0].clone());
        }
        let values: Vec<Dual> = writer.inputs.iter().map(|input| input.0[0].clone().into()).collect();
        writer.is_closure = true;
        let (rows, is_hessian) = (writer.rng.usize(1..=4), seed % 4 < 2);
        let (body, entries) = match is_hessian {
            true => {
                let (text, value) = writer.scalar(2 + seed as usize % 2);
                (format!("[[{text}]]"), vec![vec![value]])
            }
            false => writer.matrix(rows, rows, 2),
        };
        let entries = entries.concat();
        // With `simd`, small matrices go to routines too.
        let (generics, t, policy, laws) = match seed % 5 {
            0 | 1 => ("<T>", "T", Policy::Cheapest, Laws::RING),
            2 => ("", "f64", Policy::Stable, Laws::float(53)),
            _ => ("", "f64", Policy::Vectors, Laws::float(53)),
        };
        let (lets, point, length) = (writer.declarations(), point.join(", "), entries.len());
        let all = if count < INPUTS { format!("concat(v, y[{count}..])") } else { "v".into() };
        let (second, ty) =
            if is_hessian { ("hessian(f, at)", format!("[[{t}; {count}]; {count}]")) } else { ("()", "()".into()) };
        let source = format!(
            "fn f{generics}(y: [{t}; {INPUTS}]) -> ([[{t}; {count}]; {length}], {ty}, [{t}; {length}]) {{\n\
             let (f, at) = (|v| {{ let x = {all};\n{lets}let result = {body}; flatten(result) }}, [{point}]);\n\
             let value = f(at); (jacobian(f, at), {second}, value)\n}}"
        );
        let found = std::panic::catch_unwind(|| run(&source, policy, laws, &values));
        let Some(found) = found.unwrap_or_else(|_| panic!("seed {seed}\n{source}")) else {
            refused += 1;
            continue;
        };
        let (slopes, value) = found.split_at(found.len() - length);
        let rows: plain::Plain = slopes.chunks(count).map(<[Dual]>::to_vec).collect();
        let ((jacobian, hessian), part) =
            (rows.split_at(length), |k: usize| entries.iter().map(|it| it.0[k].clone().into()).collect::<Vec<Dual>>());
        assert_eq!(value, part(0), "seed {seed}\n{source}");
        assert_eq!(plain::product(&jacobian.to_vec(), &directions[0]).concat(), part(1), "seed {seed}\n{source}");
        if is_hessian {
            let across =
                plain::product(&plain::transpose(&directions[0]), &plain::product(&hessian.to_vec(), &directions[1]));
            assert_eq!(across[0], part(3), "seed {seed}\n{source}");
        }
    }
    // A Hessian through a 5x5 solve can pass the limit. None of the first 150 does.
    assert!(refused <= seeds / 200, "{refused} are too large");
}

fn expand(options: &str, source: &str) -> String {
    super::expand(options.parse().unwrap(), source.parse().unwrap(), false).to_string()
}

#[test]
fn the_output_is_the_same_each_time() {
    let source = "fn f(m: [[f32; 6]; 6]) -> Option<[[f32; 6]; 6]> { Some(try_inverse(symmetric(m))? * det(m).cos()) }";
    assert!(!expand("", source).contains("compile_error"));
    assert_eq!(expand("", source), expand("", source));
}

#[test]
fn the_rustdoc_states_method_and_counts() {
    let determinant = |n: usize| expand("", &format!("fn f(m: [[f32; {n}]; {n}]) -> f32 {{ det(m) }}"));
    assert!(determinant(4).contains("doc = \" Straight-line code: 28 products, 17 sums.\""));
    assert!(determinant(9).contains("doc = \" Loops: a determinant by pivoted elimination"));
}

#[test]
fn runaway_input_is_refused() {
    // Half of the stack that rustc runs a macro on. A test's own is smaller still.
    let thread = std::thread::Builder::new().stack_size(4 << 20);
    thread.spawn(expand_runaway_input).unwrap().join().unwrap();
}

fn expand_runaway_input() {
    let doubling = |first: &str, step: &str| format!("let a = {first}; {} x", format!("let a = {step};").repeat(200));
    let cases = [
        ("", "nests at most 64", format!("{}x{}", "(".repeat(65), ")".repeat(65))),
        ("", "chains at most 512", format!("{}x", "- ".repeat(5000))),
        ("", "chains at most 512", format!("x{}", " + x".repeat(5000))),
        ("", "1 to 64 entries", "det(identity(65))".into()),
        ("", "1 to 64 entries", "[x; 99999999999999999999999][0]".into()),
        ("", "passes its limit", doubling("()", "(a, a)")),
        ("", "nests at most 64", doubling("x", "(a,)")),
        ("", "passes its limit", doubling("m", "a * a + m")),
        ("", "passes its limit", doubling("identity(64)", "a * a")),
        ("", "passes its limit", "let mut a = x; for _ in 0..1000000000 { a = a * x + x; } a".into()),
        ("", "passes its limit", "for _ in 0..100000 { for _ in 0..100000 {} } x".into()),
        ("", "passes its limit", format!("let f = |v| v * x + x; {} f(x)", "let f = |v| f(f(v));".repeat(40))),
        ("", "passes its limit", "let mut a = x; for _ in 0..50000 { if a > x { return a; } a *= x; } a".into()),
        ("", "passes its limit", "let mut a = x; for _ in 0..50000 { if a > x { a = a.sin(); } } a".into()),
        ("", "passes its limit", "gradient(|m| inverse(m * m)[0][0].sin() * det(m), m)[0][0] + hessian(|v| det(m + diagonal(v)), m[0])[0][0]".into()),
        ("", "passes its limit", "let f = |mut v: [f64; 64]| { for _ in 0..40 { v = v * dot(v, v); } v }; jacobian(f, m[0])[0][0]".into()),
        ("", "passes its limit", format!("let f = |v| v[0].sin() * x; {} f([x])", "let f = |v| gradient(f, v)[0] * f(v);".repeat(30))),
        ("", "passes its limit", "let mut a = m[0]; for _ in 0..9999 { a = gradient(|v| norm(v).max(x), a); } a[0]".into()),
        ("expand", "passes its limit", "det(m)".into()),
        ("expand", "passes its limit", "inverse(m)[0][0]".into()),
    ];
    for (options, message, body) in cases {
        let output = expand(options, &format!("fn f(x: f64, m: [[f64; 64]; 64]) -> f64 {{ {body} }}"));
        assert!(output.contains(message) && output.matches("compile_error").count() == 1, "{output}");
    }
}
