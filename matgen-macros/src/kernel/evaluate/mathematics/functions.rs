//! The functions of the kernel language. Each is one entry: its names, its parameters and its rule.

use super::derivatives::Derivative;
use crate::algebra::{Matrix, Structure};
use crate::graph::{Graph, Operation};
use crate::integer::Integer;
use crate::kernel::evaluate::values::{Form, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome};
use crate::kernel::items::Module;
use crate::kernel::types::{Ty, dimension};
use crate::syntax::{bare_expr, text};
use syn::{BinOp, Expr, Path};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A call of this name is always to the language's function.
    Reserved,
    /// A call on scalars alone is to the user's own function of this name.
    Shared,
    /// It is the language's in a kernel whose result has an `Ordering` or a `bool`.
    Sign,
    /// It is written only after `matgen::`, as programs may have their own of this name.
    Prefixed,
    /// It is written only as a method.
    Method,
}

pub struct Function {
    /// Its own, then those of glam and nalgebra, which are only methods.
    pub names: &'static [&'static str],
    /// As a message shows them. `..` allows any number more.
    pub parameters: &'static [&'static str],
    pub kind: Kind,
    pub rule: Rule,
}

type Rule = fn(&mut Evaluator, &Arguments) -> Outcome;

/// A method's receiver is its first argument.
pub struct Arguments<'c> {
    pub terms: Vec<Term>,
    pub exprs: &'c [&'c Expr],
    pub call: At<'c>,
    pub name: At<'c>,
    pub hint: &'c Ty,
    pub is_method: bool,
}

const fn reserved(names: &'static [&'static str], parameters: &'static [&'static str], rule: Rule) -> Function {
    Function { names, parameters, kind: Kind::Reserved, rule }
}

const fn shared(names: &'static [&'static str], parameters: &'static [&'static str], rule: Rule) -> Function {
    Function { names, parameters, kind: Kind::Shared, rule }
}

const fn prefixed(names: &'static [&'static str], parameters: &'static [&'static str], rule: Rule) -> Function {
    Function { names, parameters, kind: Kind::Prefixed, rule }
}

const fn method(names: &'static [&'static str], parameters: &'static [&'static str], rule: Rule) -> Function {
    Function { names, parameters, kind: Kind::Method, rule }
}

pub static FUNCTIONS: &[Function] = &[
    reserved(&["det", "determinant"], &["m"], |e, args| e.on_square(Operation::Determinant, args)),
    reserved(&["cofactors"], &["m"], |e, args| {
        e.on_square(Operation::Adjugate, args).and_then(|it| e.transposed(it, args.call))
    }),
    reserved(&["adjugate"], &["m"], |e, args| e.on_square(Operation::Adjugate, args)),
    reserved(&["inverse"], &["m"], |e, args| e.on_square(Operation::Inverse, args)),
    reserved(&["solve"], &["m", "b"], |e, args| e.solve(Operation::Solve, args)),
    reserved(&["try_inverse"], &["m"], |e, args| e.on_square(Operation::TryInverse, args)),
    reserved(&["try_solve"], &["m", "b"], |e, args| e.solve(Operation::TrySolve, args)),
    reserved(&["minor"], &["m", "row", "column"], |e, args| e.minor(args)),
    reserved(&["transpose"], &["m"], |e, args| {
        e.array_argument(args, 0).and_then(|m| e.transposed(m.term(), args.call))
    }),
    reserved(&["trace"], &["m"], |e, args| e.square(args).map(|m| Term::scalar(e.graph.sum(&m.matrix.diagonal())))),
    reserved(&["dot"], &["a", "b"], |e, args| {
        e.vectors(args, None).map(|[a, b]| Term::scalar(e.graph.dot(a.matrix.entries(), b.matrix.entries())))
    }),
    reserved(&["cross"], &["a", "b"], |e, args| e.cross(args)),
    reserved(&["identity"], &["n"], |e, args| {
        Ok(Term::from_tree(&Matrix::identity(dimension(e.as_integer(&args.terms[0]), args.exprs[0])?).to_tree()))
    }),
    reserved(&["symmetric"], &["m"], |e, args| e.view(Structure::Symmetric, args)),
    reserved(&["affine"], &["m"], |e, args| e.view(Structure::Affine, args)),
    reserved(&["upper_triangular", "upper_triangle"], &["m"], |e, args| e.view(Structure::UpperTriangular, args)),
    reserved(&["lower_triangular", "lower_triangle"], &["m"], |e, args| e.view(Structure::LowerTriangular, args)),
    shared(&["positive_definite"], &["m"], |e, args| e.definite_view(args)),
    shared(&["cholesky"], &["m"], |e, args| e.cholesky(args)),
    shared(&["blocks"], &["[[a, b], [c, d]]"], |e, args| e.blocks(args)),
    shared(&["block"], &["m", "rows", "columns"], |e, args| e.block_of(args)),
    shared(&["concat"], &["a", "b", ".."], |e, args| e.concat(args)),
    shared(&["flatten"], &["m"], |e, args| e.array_argument(args, 0).map(|m| Term::from_tree(&m.matrix.to_vector()))),
    shared(&["column", "col"], &["m", "j"], |e, args| e.line(args, false)),
    shared(&["diagonal"], &["v"], |e, args| e.diagonal(args)),
    shared(&["skew", "cross_matrix"], &["v"], |e, args| e.skew(args)),
    shared(&["norm", "length", "magnitude"], &["v"], |e, args| e.norm(args).map(|(_, norm)| Term::scalar(norm))),
    shared(&["normalize"], &["v"], |e, args| e.normalize(args)),
    shared(&["jacobian"], &["f", "x"], |e, args| e.derivative(Derivative::Jacobian, args)),
    shared(&["gradient"], &["f", "x"], |e, args| e.derivative(Derivative::Gradient, args)),
    shared(&["hessian"], &["f", "x"], |e, args| e.derivative(Derivative::Hessian, args)),
    prefixed(&["frozen"], &["x"], |e, args| e.frozen_argument(args)),
    Function { names: &["exact_sign"], parameters: &["x"], kind: Kind::Sign, rule: |e, args| e.exact_sign(args) },
    shared(&["from_fn"], &["|i| ..."], |e, args| e.array_from_fn(args)),
    method(&["determinant_sign"], &["m"], |e, args| e.determinant_sign(args)),
    method(&["row"], &["m", "i"], |e, args| e.line(args, true)),
    method(&["norm_squared", "length_squared", "magnitude_squared"], &["v"], |e, args| e.norm_squared(args)),
    method(&["component_mul"], &["a", "b"], |e, args| {
        e.vectors(args, None).map(|[a, b]| e.entrywise(&a, &b, Graph::mul))
    }),
    method(&["to_array"], &["v"], |e, args| {
        e.argument_where(args, 0, "a vector", |it| it.form == Form::Vector).map(|v| v.term().with_origin(None))
    }),
    method(&["extend", "push"], &["v", "x"], |e, args| e.concat(args).map(|v| v.with_origin(args.terms[0].origin()))),
    method(&["truncate"], &["v"], |e, args| e.head(args, None)),
    method(&["xy"], &["v"], |e, args| e.head(args, Some(2))),
    method(&["xyz"], &["v"], |e, args| e.head(args, Some(3))),
    method(&["len"], &["v"], |e, args| e.sequence(args, 0).map(|items| Term::Integer(Integer::index(items.len())))),
    method(&["map"], &["v", "|x| ..."], |e, args| e.map(args)),
    method(&["iter", "into_iter"], &["v"], |e, args| e.pick(args, &|_| true)),
    method(&["rev"], &["items"], |e, args| e.reversed(args)),
    method(&["step_by"], &["items", "n"], |e, args| {
        e.count(args, 1, 1).and_then(|step| e.pick(args, &|k| k % step == 0))
    }),
    method(&["skip"], &["items", "n"], |e, args| e.count(args, 1, 0).and_then(|count| e.pick(args, &|k| k >= count))),
    method(&["take"], &["items", "n"], |e, args| e.take(args)),
    method(&["enumerate"], &["items"], |e, args| e.enumerated(args)),
    method(&["zip"], &["items", "others"], |e, args| e.zipped(args)),
    method(&["sum", "element_sum"], &["items"], |e, args| e.reduce(args, &BinOp::Add(Default::default()))),
    method(&["product"], &["items"], |e, args| e.reduce(args, &BinOp::Mul(Default::default()))),
    method(&["fold"], &["items", "first", "|total, item| ..."], |e, args| e.fold(args)),
    method(&["any"], &["items", "|item| ..."], |e, args| e.search(args, true)),
    method(&["all"], &["items", "|item| ..."], |e, args| e.search(args, false)),
    method(&["is_some"], &["option"], |e, args| {
        e.as_option(args.terms[0].clone(), &Ty::Any, args.exprs[0]).map(|it| Term::Bool(it.0))
    }),
    method(&["is_none"], &["option"], |e, args| {
        e.as_option(args.terms[0].clone(), &Ty::Any, args.exprs[0]).map(|it| Term::Bool(e.graph.not(it.0)))
    }),
    method(&["unwrap_or"], &["option", "other"], |e, args| e.unwrap_or(args, false)),
    method(&["unwrap_or_else"], &["option", "|| ..."], |e, args| e.unwrap_or(args, true)),
    method(&["then_some"], &["condition", "value"], |e, args| e.then(args, false)),
    method(&["then"], &["condition", "|| ..."], |e, args| e.then(args, true)),
    method(&["min"], &["i", "j"], |e, args| e.of_counts(args, i128::min)),
    method(&["max"], &["i", "j"], |e, args| e.of_counts(args, i128::max)),
    method(&["cmp"], &["i", "&j"], |e, args| e.order_of_counts(args)),
    method(&["abs_diff"], &["i", "j"], |e, args| e.of_counts(args, |i, j| i.saturating_sub(j).saturating_abs())),
];

/// The methods of what nalgebra's `cholesky` gives.
pub static OF_FACTORISATION: &[Function] = &[
    method(&["l", "unpack"], &["factors"], |e, args| e.factor(args)),
    method(&["determinant"], &["factors"], |e, args| e.factored_determinant(args)),
    method(&["inverse"], &["factors"], |e, args| e.factored_inverse(args)),
    method(&["solve"], &["factors", "&b"], |e, args| e.factored_solve(args)),
];

impl Function {
    pub fn takes(&self, count: usize) -> bool {
        match self.parameters {
            [named @ .., ".."] => count >= named.len(),
            all => count == all.len(),
        }
    }

    /// Whether a `&mut` that it is given stays one.
    pub fn keeps_references(&self) -> bool {
        matches!(self.names[0], "zip" | "fold" | "then_some" | "unwrap_or")
    }

    /// Whether the type that is wanted of the result is that of the argument.
    pub fn gives_its_argument(&self) -> bool {
        self.names[0] == "frozen"
    }

    pub fn usage(&self) -> String {
        match (self.kind, self.parameters) {
            (Kind::Method, [receiver, rest @ ..]) => format!("{receiver}.{}({})", self.names[0], rest.join(", ")),
            (Kind::Prefixed, parameters) => format!("matgen::{}({})", self.names[0], parameters.join(", ")),
            (_, parameters) => format!("{}({})", self.names[0], parameters.join(", ")),
        }
    }
}

/// The language's function that a callee may name, and how that name is shared. `krate` is matgen's path.
pub fn function_named(callee: &Expr, module: &Module, krate: &Path) -> Option<(&'static Function, Kind)> {
    let Expr::Path(syn::ExprPath { qself: None, path, .. }) = bare_expr(callee) else {
        return None;
    };
    let name = path.segments.last()?.ident.to_string();
    let function = FUNCTIONS.iter().find(|function| function.kind != Kind::Method && function.names[0] == name)?;
    if path.get_ident().is_some() {
        // An import of `from_fn` is the standard library's.
        let is_own = module.defines(path) || (module.declarations.has_value(&name) && name != "from_fn");
        return (!is_own && function.kind != Kind::Prefixed).then_some((function, function.kind));
    }
    let written = text(path);
    let owner = written.trim_start_matches("::").strip_suffix(&format!("::{name}"))?;
    if owner == "matgen" || owner == text(krate).trim_start_matches("::") {
        return Some((function, Kind::Reserved));
    }
    (name == "from_fn" && owner.rsplit("::").next() == Some("array")).then_some((function, function.kind))
}

pub fn method_named(name: &str) -> Option<&'static Function> {
    FUNCTIONS.iter().find(|function| function.kind != Kind::Prefixed && function.names.contains(&name))
}
