//! In 0.1.0 a kernel had one type throughout, and a call like `norm(x)` was to the user's own function.
//! Wherever such a kernel could have made a call, it still is.

use crate::kernel::types::{Signature, Ty};
use crate::syntax::bare_expr;
use syn::{Expr, ExprMethodCall};

#[derive(Clone, Copy)]
pub struct SharedNames {
    is_uniform: bool,
    /// Whether `exact_sign` is the language's.
    pub has_signs: bool,
}

impl SharedNames {
    /// `result` is that of the function or closure which is being evaluated.
    pub fn new(signature: &Signature, result: &Ty) -> Self {
        Self { is_uniform: signature.is_uniform, has_signs: has_signs(&signature.result) || has_signs(result) }
    }

    /// Whether this argument, written in the call, makes a shared name the language's.
    pub fn is_claimed_by(self, argument: &Expr) -> bool {
        !self.is_uniform && matches!(bare_expr(argument), Expr::Array(_) | Expr::Repeat(_) | Expr::Closure(_))
    }

    /// Whether the kernel evaluates a chain like `(0..3).rev()`, although it names no variable.
    pub fn evaluates(self, chain: &ExprMethodCall) -> bool {
        is_over_range(&chain.receiver) && (!self.is_uniform || !does_arithmetic(chain))
    }

    /// Whether a call like `Quat::from_rotation_x(angle)` is taken to give a scalar.
    pub fn expects_scalars(self) -> bool {
        self.is_uniform
    }
}

/// Whether it has an `Ordering` or a `bool`.
fn has_signs(result: &Ty) -> bool {
    match result {
        Ty::Array(item, _) | Ty::Option(item) => has_signs(item),
        Ty::Tuple(items) => items.iter().any(has_signs),
        Ty::Struct(it) => it.fields.iter().any(|(_, ty)| has_signs(ty)),
        _ => matches!(result, Ty::Bool) || result.is_ordering(),
    }
}

/// Whether a chain of methods starts from a range, like `(0..3).rev()`.
fn is_over_range(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::MethodCall(call) => is_over_range(&call.receiver),
        other => matches!(other, Expr::Range(_)),
    }
}

/// Whether a chain does more than choose indexes.
fn does_arithmetic(call: &ExprMethodCall) -> bool {
    let only_chooses = ["rev", "step_by", "skip", "take", "enumerate", "zip"].iter().any(|name| call.method == name);
    !only_chooses || matches!(bare_expr(&call.receiver), Expr::MethodCall(inner) if does_arithmetic(inner))
}
