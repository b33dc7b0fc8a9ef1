//! Whole numbers in calls that pass through.
//!
//! In a kernel `2` is a scalar, but in an argument it may be anything, as in `x.powi(2)`. So it is a
//! scalar only where the callee is known to take one, and otherwise means what it does in Rust.

use crate::integer::literal_length;
use crate::syntax::{bare_expr, text, warning};
use proc_macro2::TokenStream;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Block, Expr, ExprBinary, ExprCall, ExprLit, Lit, LitFloat, LitInt, UnOp};

/// The functions of a float whose arguments all have its type.
const FLOAT_FUNCTIONS: &str = "abs abs_sub acos acosh asin asinh atan atan2 atanh cbrt ceil clamp copysign cos cosh \
    div_euclid exp exp2 exp_m1 floor fract hypot ln ln_1p log log10 log2 max midpoint min mul_add powf recip \
    rem_euclid round signum sin sin_cos sinh sqrt tan tanh to_degrees to_radians trunc";

/// The functions of libm that take an integer.
const LIBM_WITH_INTEGERS: &str = "jn jnf ldexp ldexpf ldexpf16 ldexpf128 scalbn scalbnf scalbnf16 scalbnf128 yn ynf";

/// Whether `name` is among `names`, which spaces divide.
pub fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

pub fn takes_scalars(function: &str) -> bool {
    lists(FLOAT_FUNCTIONS, function)
}

/// The operands of an expression in `+ - * /`.
fn operands(expr: &Expr) -> Vec<&Expr> {
    match bare_expr(expr) {
        Expr::Binary(binary) if is_arithmetic(&binary.op) => [operands(&binary.left), operands(&binary.right)].concat(),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => operands(&unary.expr),
        operand => vec![operand],
    }
}

pub fn is_arithmetic(operator: &BinOp) -> bool {
    matches!(operator, BinOp::Add(_) | BinOp::Sub(_) | BinOp::Mul(_) | BinOp::Div(_))
}

fn whole_number(expr: &Expr) -> Option<&LitInt> {
    match expr {
        Expr::Lit(ExprLit { lit: Lit::Int(literal), .. }) if literal.suffix().is_empty() => Some(literal),
        _ => None,
    }
}

/// Whether Rust would take the expression for an integer.
pub fn has_whole_number(expr: &Expr) -> bool {
    operands(expr).into_iter().any(|it| whole_number(it).is_some())
}

/// Whether it is arithmetic on decimal literals alone, which Rust gives the type of any float.
pub fn is_of_decimals(expr: &Expr) -> bool {
    operands(expr).into_iter().all(|it| matches!(it, Expr::Lit(ExprLit { lit: Lit::Float(_), .. })))
}

/// Rewrites whole numbers as floats in calls like `f64::sqrt(2)` and `libm::pow(x, 2)`.
pub fn convert_in_float_calls(body: &mut Block) {
    struct Calls;

    impl VisitMut for Calls {
        fn visit_expr_call_mut(&mut self, call: &mut ExprCall) {
            let path = text(&call.func);
            let (name, owner) = (path.rsplit("::").next().unwrap_or_default(), path.rsplit("::").nth(1));
            for argument in &mut call.args {
                let is_float = match owner {
                    // No integer literal converts to `f32`. To `f64` one does, so there Rust has its own meaning.
                    Some("f32") if name == "from" => {
                        operands(argument).into_iter().all(|it| whole_number(it).is_some())
                    }
                    Some("f32" | "f64") => takes_scalars(name),
                    Some("libm") => !lists(LIBM_WITH_INTEGERS, name),
                    _ => false,
                };
                if is_float {
                    convert(argument, owner.filter(|&owner| owner != "libm").unwrap_or_default());
                }
            }
            visit_mut::visit_expr_call_mut(self, call);
        }
    }

    Calls.visit_block_mut(body);
}

fn convert(expr: &mut Expr, suffix: &str) {
    match expr {
        Expr::Paren(inner) => convert(&mut inner.expr, suffix),
        Expr::Group(inner) => convert(&mut inner.expr, suffix),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => convert(&mut unary.expr, suffix),
        Expr::Binary(binary) if is_arithmetic(&binary.op) => {
            convert(&mut binary.left, suffix);
            convert(&mut binary.right, suffix);
        }
        _ => {
            if let Some(whole) = whole_number(expr) {
                let lit = Lit::Float(LitFloat::new(&format!("{}.0{suffix}", whole.base10_digits()), whole.span()));
                *expr = Expr::Lit(ExprLit { attrs: Vec::new(), lit });
            }
        }
    }
}

/// A warning for each division like `1 / 2` in an expression that stays plain Rust.
pub fn warn_of_truncation(expr: &Expr) -> TokenStream {
    struct Divisions(TokenStream);

    impl Visit<'_> for Divisions {
        fn visit_expr_binary(&mut self, binary: &ExprBinary) {
            let magnitude = |expr: &Expr| match bare_expr(expr) {
                Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => literal_length(&unary.expr),
                expr => literal_length(expr),
            };
            if let (BinOp::Div(_), Some(a), Some(b @ 1..)) =
                (binary.op, magnitude(&binary.left), magnitude(&binary.right))
                && a % b != 0
                && has_whole_number(&binary.left)
            {
                let message = format!(
                    "outside the kernel's own arithmetic, `{a} / {b}` divides integers and gives {0}; write `{0}`, \
                     or `{a}.0 / {b}.0` for the fraction",
                    a / b
                );
                self.0.extend(warning(binary.op.span(), &message));
            }
            visit::visit_expr_binary(self, binary);
        }
    }

    let mut divisions = Divisions(TokenStream::new());
    divisions.visit_expr(expr);
    divisions.0
}
