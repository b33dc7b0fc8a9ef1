//! A scalar's own functions, where the graph is told which one a call is.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Sqrt,
    Recip,
    /// With its exponent, if the macro can see that.
    Powi(Option<i32>),
    Powf,
    Exp,
    Ln,
    Sin,
    Cos,
    SinCos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Tanh,
    Hypot,
    Abs,
    Min,
    Max,
    Clamp,
    MulAdd,
    IsFinite,
    IsNan,
    Cbrt,
    Exp2,
    Exp10,
    ExpM1,
    Ln1p,
    Log,
    Log2,
    Log10,
    Sinh,
    Cosh,
    Asinh,
    Acosh,
    Atanh,
    ToDegrees,
    ToRadians,
    Floor,
    Ceil,
    Round,
    RoundTiesEven,
    Rint,
    Trunc,
    Fract,
    Signum,
    Copysign,
    Rem,
    RemEuclid,
    DivEuclid,
    AbsSub,
    Midpoint,
    NextUp,
    NextDown,
    IsSignPositive,
    IsSignNegative,
}

/// Its name as a method and its name in libm, either of which may be empty, and its number of scalar arguments.
type Entry = (Function, &'static str, &'static str, usize);

/// The names that are taken for these functions on any scalar.
const OF_ANY_SCALAR: &[Entry] = &[
    (Function::Sqrt, "sqrt", "sqrt", 1),
    (Function::Recip, "recip", "", 1),
    (Function::Powi(None), "powi", "", 1),
    (Function::Powf, "powf", "pow", 2),
    (Function::Exp, "exp", "exp", 1),
    (Function::Ln, "ln", "log", 1),
    (Function::Sin, "sin", "sin", 1),
    (Function::Cos, "cos", "cos", 1),
    (Function::SinCos, "sin_cos", "sincos", 1),
    (Function::Tan, "tan", "tan", 1),
    (Function::Asin, "asin", "asin", 1),
    (Function::Acos, "acos", "acos", 1),
    (Function::Atan, "atan", "atan", 1),
    (Function::Atan2, "atan2", "atan2", 2),
    (Function::Tanh, "tanh", "tanh", 1),
    (Function::Hypot, "hypot", "hypot", 2),
    (Function::Abs, "abs", "fabs", 1),
    (Function::Min, "min", "fmin", 2),
    (Function::Max, "max", "fmax", 2),
    (Function::Clamp, "clamp", "", 3),
    (Function::MulAdd, "mul_add", "fma", 3),
    (Function::IsFinite, "is_finite", "", 1),
    (Function::IsNan, "is_nan", "", 1),
];

/// Those that other types have too, with other meanings or signatures.
const OF_FLOATS: &[Entry] = &[
    (Function::Cbrt, "cbrt", "cbrt", 1),
    (Function::Exp2, "exp2", "exp2", 1),
    (Function::Exp10, "", "exp10", 1),
    (Function::ExpM1, "exp_m1", "expm1", 1),
    (Function::Ln1p, "ln_1p", "log1p", 1),
    (Function::Log, "log", "", 2),
    (Function::Log2, "log2", "log2", 1),
    (Function::Log10, "log10", "log10", 1),
    (Function::Sinh, "sinh", "sinh", 1),
    (Function::Cosh, "cosh", "cosh", 1),
    (Function::Asinh, "asinh", "asinh", 1),
    (Function::Acosh, "acosh", "acosh", 1),
    (Function::Atanh, "atanh", "atanh", 1),
    (Function::ToDegrees, "to_degrees", "", 1),
    (Function::ToRadians, "to_radians", "", 1),
    (Function::Floor, "floor", "floor", 1),
    (Function::Ceil, "ceil", "ceil", 1),
    (Function::Round, "round", "round", 1),
    (Function::RoundTiesEven, "round_ties_even", "roundeven", 1),
    (Function::Rint, "", "rint", 1),
    (Function::Trunc, "trunc", "trunc", 1),
    (Function::Fract, "fract", "", 1),
    (Function::Signum, "signum", "", 1),
    (Function::Copysign, "copysign", "copysign", 2),
    (Function::Rem, "", "fmod", 2),
    (Function::RemEuclid, "rem_euclid", "", 2),
    (Function::DivEuclid, "div_euclid", "", 2),
    (Function::AbsSub, "abs_sub", "fdim", 2),
    (Function::Midpoint, "midpoint", "", 2),
    (Function::NextUp, "next_up", "", 1),
    (Function::NextDown, "next_down", "", 1),
    (Function::IsSignPositive, "is_sign_positive", "", 1),
    (Function::IsSignNegative, "is_sign_negative", "", 1),
];

impl Function {
    pub fn all() -> impl Iterator<Item = Self> {
        OF_ANY_SCALAR.iter().chain(OF_FLOATS).map(|entry| entry.0)
    }

    fn entry(self) -> Entry {
        let is_own = |entry: &&Entry| std::mem::discriminant(&entry.0) == std::mem::discriminant(&self);
        *OF_ANY_SCALAR.iter().chain(OF_FLOATS).find(is_own).expect("every function has an entry")
    }

    /// Whether another type's method of this name may be something else.
    pub fn is_of_floats(self) -> bool {
        OF_FLOATS.iter().any(|entry| entry.0 == self)
    }

    pub fn name(self) -> &'static str {
        self.entry().1
    }

    pub fn name_in_libm(self) -> &'static str {
        self.entry().2
    }

    pub fn arity(self) -> usize {
        self.entry().3
    }

    /// Whether a float has it without `std`.
    pub fn is_in_core(self) -> bool {
        self.is_test() || self.is_choice() || matches!(self, Self::Abs | Self::Recip | Self::Signum | Self::Copysign)
    }

    /// Whether it gives a `bool`.
    pub fn is_test(self) -> bool {
        matches!(self, Self::IsFinite | Self::IsNan | Self::IsSignPositive | Self::IsSignNegative)
    }

    /// Whether it gives one of its arguments.
    pub fn is_choice(self) -> bool {
        matches!(self, Self::Min | Self::Max | Self::Clamp)
    }

    /// Whether its result changes only in steps as this argument does.
    pub fn is_flat_in(self, argument: usize) -> bool {
        use Function::*;
        self.is_test()
            || matches!(
                (self, argument),
                (Floor | Ceil | Round | RoundTiesEven | Rint | Trunc | Signum | DivEuclid, _) | (Copysign, 1)
            )
    }

    /// Its name in a batch's lanes. Only one whose arguments decide every bit of its result has one.
    pub fn name_in_lanes(self) -> Option<&'static str> {
        match self {
            Self::Powi(Some(2)) => Some("square"),
            Self::Sqrt | Self::Recip | Self::Abs | Self::Min | Self::Max | Self::Clamp => Some(self.name()),
            Self::IsFinite | Self::IsNan => Some(self.name()),
            _ => None,
        }
    }

    pub fn can_panic(self) -> bool {
        matches!(self, Self::Clamp | Self::Powi(None))
    }
}
