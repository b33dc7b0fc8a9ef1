//! Integers that are known at compile time, and their arithmetic.

use crate::syntax::{bare_expr, text};
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::{BinOp, Expr, ExprLit, Lit, LitInt};

const TYPES: [&str; 12] = ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

/// The name of a primitive integer type.
pub type IntegerType = &'static str;

pub fn integer_type(name: &str) -> Option<IntegerType> {
    TYPES.into_iter().find(|ty| *ty == name)
}

#[derive(Clone, Copy, PartialEq)]
pub struct Integer {
    pub value: i128,
    /// `None` while nothing has stated it.
    pub ty: Option<IntegerType>,
}

impl Integer {
    pub fn untyped(value: i128) -> Self {
        Self { value, ty: None }
    }

    pub fn index(value: usize) -> Self {
        Self { value: value as i128, ty: Some("usize") }
    }

    /// The value of an expression. `lookup` gives that of a constant, by its path.
    pub fn of(expr: &Expr, lookup: &dyn Fn(&str) -> Option<Self>) -> Option<Self> {
        match bare_expr(expr) {
            Expr::Lit(ExprLit { lit: Lit::Int(literal), .. }) => {
                Some(Self { value: literal.base10_parse().ok()?, ty: integer_type(literal.suffix()) })
            }
            Expr::Path(path) => lookup(&text(path)),
            Expr::Unary(unary) if matches!(unary.op, syn::UnOp::Neg(_)) => {
                Self::of(&unary.expr, lookup).and_then(|it| Some(Self { value: it.value.checked_neg()?, ..it }))
            }
            Expr::Cast(cast) => Self::of(&cast.expr, lookup)?.cast(integer_type(&text(&cast.ty))?),
            Expr::Binary(binary) => Self::of(&binary.left, lookup)?.apply(&binary.op, Self::of(&binary.right, lookup)?),
            _ => None,
        }
    }

    /// `None` if it divides by zero, or shifts too far.
    pub fn apply(self, operator: &BinOp, other: Self) -> Option<Self> {
        let (a, b) = (self.value, other.value);
        let value = match operator {
            BinOp::Add(_) => a.checked_add(b)?,
            BinOp::Sub(_) => a.checked_sub(b)?,
            BinOp::Mul(_) => a.checked_mul(b)?,
            BinOp::Div(_) => a.checked_div(b)?,
            BinOp::Rem(_) => a.checked_rem(b)?,
            BinOp::BitAnd(_) => a & b,
            BinOp::BitOr(_) => a | b,
            BinOp::BitXor(_) => a ^ b,
            BinOp::Shl(_) => {
                let shifted = Self { value: a.checked_mul(2i128.checked_pow(b.try_into().ok()?)?)?, ..self };
                return self.ty.filter(|ty| !ty.ends_with("size")).map_or(Some(shifted), |ty| shifted.cast(ty));
            }
            BinOp::Shr(_) => return Some(Self { value: a.checked_shr(b.try_into().ok()?)?, ..self }),
            _ => return None,
        };
        Some(Self { value, ty: self.ty.or(other.ty) })
    }

    /// What `as` gives. `None` if that depends on the target, or is past `i128`.
    pub fn cast(self, ty: IntegerType) -> Option<Self> {
        if fits(self.value, ty) {
            return Some(Self { ty: Some(ty), ..self });
        }
        let spare = 128 - ty[1..].parse::<u32>().ok().filter(|&bits| bits < 128)?;
        let shifted = self.value << spare;
        let value = if ty.starts_with('u') { (shifted as u128 >> spare) as i128 } else { shifted >> spare };
        Some(Self { value, ty: Some(ty) })
    }

    /// As an operand, with its type if it has one.
    pub fn tokens(self, span: Span) -> TokenStream {
        let literal = LitInt::new(&format!("{}{}", self.value.unsigned_abs(), self.ty.unwrap_or_default()), span);
        if self.value < 0 { quote_spanned!(span=> (-#literal)) } else { quote_spanned!(span=> #literal) }
    }
}

/// The value of an expression that is written with integer literals alone.
pub fn literal_value(expr: &Expr) -> Option<i128> {
    Integer::of(expr, &|_| None).map(|integer| integer.value)
}

pub fn literal_length(expr: &Expr) -> Option<usize> {
    literal_value(expr)?.try_into().ok()
}

/// Whether the integer type of this name holds `value`, on every target.
pub fn fits(value: i128, ty: &str) -> bool {
    let Some((sign, width)) = ty.split_at_checked(1) else {
        return false;
    };
    match (sign, if width == "size" { Ok(32) } else { width.parse::<u32>() }) {
        ("u", Ok(bits @ 8..=128)) => value >= 0 && value.checked_shr(bits).unwrap_or(0) == 0,
        ("i", Ok(bits @ 8..=128)) => matches!(value >> (bits - 1), 0 | -1),
        _ => false,
    }
}
