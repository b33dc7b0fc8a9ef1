mod formulas;
mod plain;

use super::evaluate::Evaluator;
use super::function::Function;
use super::module::Module;
use super::options::Options;
use super::types::Signature;
use crate::algebra::Policy;
use crate::graph::{Comparison, Laws, Operator};
use crate::program::{Program, Step};
use crate::tree::Tree;
use formulas::{INPUTS, MAX_SIZE, Writer};
use num_rational::BigRational;
use num_traits::Zero;

fn run(program: &Program, inputs: &[BigRational]) -> Vec<BigRational> {
    let mut values: Vec<Tree<BigRational>> = Vec::new();
    let truth = |value: bool| Tree::Leaf(plain::number(value.into()));
    for step in &program.steps {
        let scalar = |id: usize| match &values[id] {
            Tree::Leaf(value) => value,
            Tree::Branch(..) => panic!("arithmetic on an array"),
        };
        values.push(match *step {
            Step::Input(_) => Tree::vector(inputs.to_vec()),
            Step::Element(whole, position) => match &values[whole] {
                Tree::Branch(_, items) => items[position.index].clone(),
                Tree::Leaf(_) => panic!("an element of a scalar"),
            },
            Step::Constant(value) => Tree::Leaf(BigRational::from_integer(value.into())),
            Step::Binary(Operator::Add, a, b) => Tree::Leaf(scalar(a) + scalar(b)),
            Step::Binary(Operator::Sub, a, b) => Tree::Leaf(scalar(a) - scalar(b)),
            Step::Binary(Operator::Mul, a, b) => Tree::Leaf(scalar(a) * scalar(b)),
            Step::Binary(Operator::Div, a, b) => Tree::Leaf(scalar(a) / scalar(b)),
            Step::Negation(a) => Tree::Leaf(-scalar(a)),
            Step::Reciprocal(a) => Tree::Leaf(scalar(a).recip()),
            Step::Truth(value) => truth(value),
            Step::Not(a) => truth(scalar(a).is_zero()),
            Step::Compare(comparison, a, b) => truth(match comparison {
                Comparison::Less => scalar(a) < scalar(b),
                Comparison::LessOrEqual => scalar(a) <= scalar(b),
                Comparison::Equal => scalar(a) == scalar(b),
            }),
            Step::Select { condition, sides, .. } => values[sides[usize::from(scalar(condition).is_zero())]].clone(),
            Step::Call(..) | Step::Swap(..) | Step::Exit(..) => panic!("not straight-line scalar code"),
        });
    }
    let mut results = Vec::new();
    program.result.map(&mut |&id| values[id].map(&mut |value| results.push(value.clone())));
    results
}

#[test]
fn random_formulas_keep_their_value() {
    for seed in 0..600 {
        let mut writer = Writer::new(seed);
        let (rows, other) = (writer.rng.usize(1..=MAX_SIZE), writer.rng.usize(1..=MAX_SIZE));
        let columns = if writer.rng.bool() { rows } else { other };
        let ((matrix, entries), (scalar, value)) =
            (writer.matrix(rows, columns, 1 + seed as usize % 3), writer.scalar(2));
        let lets: String =
            writer.lets.iter().enumerate().map(|(index, (text, _))| format!("let m{index} = {text};\n")).collect();
        let source =
            format!("fn f<T>(x: [T; {INPUTS}]) -> ([[T; {columns}]; {rows}], T) {{\n{lets}({matrix}, {scalar})\n}}");

        let (item, module) = (syn::parse_str(&source).unwrap(), Module::default());
        let function = Function { item, owner: None, options: Options::default() };
        let signature = Signature::read(&function.item.sig, None, &function.options, &module).unwrap().unwrap();
        let laws =
            [Laws::UNKNOWN, Laws::RING, Laws::FIELD, Laws::float(24), Laws::integer(u64::MAX)][seed as usize % 5];
        let compiled = Evaluator::run(&function, &signature, &module, Policy::Expand, laws);
        let program = compiled.unwrap_or_else(|error| panic!("{error}\n{source}")).program;
        assert_eq!(run(&program, &writer.inputs), [entries.concat(), vec![value]].concat(), "seed {seed}\n{source}");
    }
}

fn expand(options: &str, source: &str) -> String {
    super::expand(options.parse().unwrap(), source.parse().unwrap()).to_string()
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
        ("expand", "passes its limit", "det(m)".into()),
        ("expand", "passes its limit", "inverse(m)[0][0]".into()),
    ];
    for (options, message, body) in cases {
        let output = expand(options, &format!("fn f(x: f64, m: [[f64; 64]; 64]) -> f64 {{ {body} }}"));
        assert!(output.contains(message) && output.matches("compile_error").count() == 1, "{output}");
    }
}
