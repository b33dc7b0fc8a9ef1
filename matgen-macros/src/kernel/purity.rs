//! The calls that are known to do nothing but give a result. Any other may have effects.

use super::whole_numbers::{is_arithmetic, lists, takes_scalars};
use crate::scalar::Scalar;
use crate::syntax::{bare_expr, text};
use syn::visit::{self, Visit};
use syn::{BinOp, Expr};

/// A number's own functions, beside those that take only scalars.
const OF_NUMBERS: &str = "powi pow is_nan is_finite is_infinite is_normal is_subnormal is_sign_positive is_sign_negative \
    is_positive is_negative is_zero to_bits classify total_cmp partial_cmp next_up next_down round_ties_even";

/// The functions by which a scalar's type makes one.
const MAKERS: &str = "zero one from from_bits from_f32 from_f64 from_i32 from_usize epsilon infinity neg_infinity nan \
    min_value max_value min_positive_value pi PI";

/// The methods by which the standard library's locks and cells give a guard.
const GUARDS: &str = "lock try_lock read write borrow borrow_mut try_borrow try_borrow_mut";

/// The methods of glam, nalgebra and slices that give a view of their receiver.
const VIEWS: &str = "row column rows columns fixed_rows fixed_columns view fixed_view slice as_slice as_ref iter";

pub fn is_of_numbers(method: &str) -> bool {
    takes_scalars(method) || lists(OF_NUMBERS, method)
}

pub fn is_view(method: &str) -> bool {
    lists(VIEWS, method)
}

/// Whether a path names one of a number's own functions, or only wraps its arguments.
pub fn is_known_function(callee: &Expr, scalar: &Scalar) -> bool {
    let path = text(callee);
    let (owner, name) = path.rsplit_once("::").unwrap_or(("", &path));
    let last = owner.rsplit("::").next().unwrap_or_default().trim_matches(['<', '>']);
    let is_number =
        last == text(&scalar.ty) || lists("f32 f64 Float FloatCore Real RealField ComplexField Zero One", last);
    let is_libm = owner.trim_start_matches("::").split("::").next() == Some("libm");
    matches!(bare_expr(callee), Expr::Path(_))
        && (is_libm || (is_number && (is_of_numbers(name) || lists(MAKERS, name))) || lists("Some Ok Err", name))
}

pub fn has_effects(expr: &Expr, scalar: &Scalar) -> bool {
    struct Search<'s>(&'s Scalar, bool);

    impl Visit<'_> for Search<'_> {
        fn visit_expr(&mut self, expr: &Expr) {
            self.1 |= match expr {
                Expr::Closure(_) | Expr::Const(_) => return,
                Expr::Call(call) => !is_known_function(&call.func, self.0),
                Expr::MethodCall(call) => {
                    let name = call.method.to_string();
                    !(is_number(&call.receiver) && (is_of_numbers(&name) || name == "unwrap"))
                }
                Expr::Binary(binary) => text(&binary.op).ends_with('=') && !is_comparison(&binary.op),
                Expr::Assign(_) | Expr::Macro(_) | Expr::Unsafe(_) | Expr::While(_) | Expr::Loop(_) => true,
                _ => false,
            };
            visit::visit_expr(self, expr);
        }

        fn visit_stmt_macro(&mut self, _: &syn::StmtMacro) {
            self.1 = true;
        }
    }

    let mut search = Search(scalar, false);
    search.visit_expr(expr);
    search.1
}

fn is_comparison(operator: &BinOp) -> bool {
    matches!(operator, BinOp::Eq(_) | BinOp::Ne(_) | BinOp::Lt(_) | BinOp::Le(_) | BinOp::Gt(_) | BinOp::Ge(_))
}

/// Whether a receiver with no effects is a number. `LOGGER.log(2.0)` shows that a bare name need not be.
fn is_number(receiver: &Expr) -> bool {
    match bare_expr(receiver) {
        Expr::Path(path) => path.path.segments.iter().any(|it| lists("consts f32 f64", &it.ident.to_string())),
        other => !matches!(other, Expr::Field(_) | Expr::Index(_)),
    }
}

/// Whether a chain of methods and fields starts with a call, or takes a lock.
fn may_make_guard(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::MethodCall(call) => lists(GUARDS, &call.method.to_string()) || may_make_guard(&call.receiver),
        Expr::Field(field) => may_make_guard(&field.base),
        Expr::Index(index) => may_make_guard(&index.expr),
        Expr::Unary(unary) => may_make_guard(&unary.expr),
        other => matches!(other, Expr::Call(_)),
    }
}

/// The operands that an expression always evaluates, in order, and whether it takes each as a place.
pub fn operands(expr: &mut Expr) -> Vec<(&mut Expr, bool)> {
    fn values<'e>(exprs: impl IntoIterator<Item = &'e mut Expr>) -> impl Iterator<Item = (&'e mut Expr, bool)> {
        exprs.into_iter().map(|expr| (expr, false))
    }
    match expr {
        Expr::Paren(it) => operands(&mut it.expr),
        Expr::Group(it) => operands(&mut it.expr),
        Expr::Call(it) => values(&mut it.args).collect(),
        Expr::MethodCall(it) => [(&mut *it.receiver, true)].into_iter().chain(values(&mut it.args)).collect(),
        Expr::Index(it) => vec![(&mut it.expr, true), (&mut it.index, false)],
        Expr::Field(syn::ExprField { base: inner, .. }) | Expr::Reference(syn::ExprReference { expr: inner, .. }) => {
            vec![(inner, true)]
        }
        Expr::Unary(it) => vec![(&mut it.expr, matches!(it.op, syn::UnOp::Deref(_)))],
        Expr::Cast(it) => vec![(&mut it.expr, false)],
        Expr::Binary(it) if is_arithmetic(&it.op) || is_comparison(&it.op) => {
            values([&mut *it.left, &mut *it.right]).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether an operand leaves a temporary, such as a guard, for its statement to drop.
pub fn leaves_temporary(expr: &mut Expr, is_place: bool, scalar: &Scalar) -> bool {
    (is_place && may_make_guard(expr) && has_effects(expr, scalar))
        || operands(expr).into_iter().any(|(operand, is_place)| leaves_temporary(operand, is_place, scalar))
}
