//! The checked inverse's contract, decided from the exact inverse.
//!
//! Sizes are kept as base-2 logarithms, because they leave the range of `f64`.

use crate::backward::System;
use crate::{Rows, build, oracle};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Float, Signed, ToPrimitive, Zero};

/// Relative to the balanced inverse's largest entry. Past 1, a matrix of zeros would pass.
const MAX_TOLERANCE: f64 = 0.125;

/// A floating-point type, by the figures that the contract uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    /// The type's name.
    pub name: &'static str,
    /// Its `EPSILON`.
    pub epsilon: f64,
    /// Its `MAX`.
    pub max: f64,
    /// Its smallest positive value.
    pub least: f64,
    /// The least tolerance, relative to the balanced inverse.
    pub floor: f64,
}

impl Format {
    /// `f32`.
    pub const F32: Self = Self {
        name: "f32",
        epsilon: f32::EPSILON as f64,
        max: f32::MAX as f64,
        least: f32::from_bits(1) as f64,
        floor: 2.5e-4,
    };
    /// `f64`.
    pub const F64: Self =
        Self { name: "f64", epsilon: f64::EPSILON, max: f64::MAX, least: f64::from_bits(1), floor: 1e-10 };

    /// The nearest value of this type.
    pub fn round(self, value: f64) -> f64 {
        if self == Self::F32 { (value as f32).into() } else { value }
    }
}

/// How an answer breaks the contract.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// `None` for a matrix that must be inverted.
    Refused,
    /// `Some` for one that must not be.
    Accepted,
    /// `Some`, with an entry that is not finite or is outside its tolerance.
    Inaccurate,
    /// An accurate solution whose backward error is too large.
    LargeResidual,
}

/// What the contract asks of one result.
#[derive(Debug)]
pub struct Expectation {
    /// Whether the answer must be `Some` or `None`, unless either will do.
    pub is_some: Option<bool>,
    entries: Vec<Entry>,
    least: f64,
    system: Option<System>,
}

#[derive(Debug)]
struct Entry {
    /// The true value, rounded to `f64`.
    value: f64,
    log_size: f64,
    log_tolerance: f64,
}

impl Expectation {
    /// The largest error as a share of its tolerance, or the fault.
    pub fn judge(&self, answer: Option<&[f64]>) -> Result<f64, Fault> {
        match (answer, self.is_some) {
            (None, Some(true)) => Err(Fault::Refused),
            (None, _) => Ok(0.0),
            (Some(_), Some(false)) => Err(Fault::Accepted),
            (Some(answer), _) if answer.iter().any(|entry| !entry.is_finite()) => Err(Fault::Inaccurate),
            (Some(answer), _) => {
                // No answer can beat the spacing of subnormal numbers.
                let share = |(found, exact): (&f64, &Entry)| {
                    let error = ((found - exact.value).abs() - self.least).max(0.0);
                    (if error.is_finite() { error.log2() } else { exact.log_size } - exact.log_tolerance).exp2()
                };
                let worst = answer.iter().zip(&self.entries).map(share).fold(0.0, f64::max);
                let backward = self.system.as_ref().map_or(0.0, |system| system.share_of_allowed_error(answer));
                match (worst <= 1.0, backward <= 1.0) {
                    (false, _) => Err(Fault::Inaccurate),
                    (_, false) => Err(Fault::LargeResidual),
                    _ => Ok(worst),
                }
            }
        }
    }
}

/// Everything that the contract needs to know about one matrix.
pub struct Truth {
    matrix: Rows<f64>,
    format: Format,
    /// `None` if the matrix is singular or not finite.
    inverse: Option<Inverse>,
}

struct Inverse {
    numerators: Rows<BigInt>,
    /// Entry (i, j) is its numerator over the denominator, times 2 to the exponent of column j.
    exponents: Vec<i64>,
    denominator: BigInt,
    tolerances: Rows<f64>,
    scalings: Vec<Scaling>,
    log_radius: f64,
}

impl Truth {
    /// Inverts `m` exactly. Its entries must be values of the format.
    pub fn new(m: &Rows<f64>, format: Format) -> Self {
        Self { matrix: m.clone(), format, inverse: Inverse::new(m, format, true) }
    }

    /// As `new`, but held only to the contract's scaling, and not to any other that balances `m`.
    pub fn in_one_scaling(m: &Rows<f64>, format: Format) -> Self {
        Self { matrix: m.clone(), format, inverse: Inverse::new(m, format, false) }
    }

    /// As `new`, for a symmetric matrix that must also be positive definite.
    pub fn if_positive_definite(m: &Rows<f64>, format: Format) -> Self {
        let rows: Option<_> = m.iter().map(|row| Some(to_integers(row, &vec![0; m.len()])?.0)).collect();
        let inverse = rows.is_some_and(oracle::has_positive_leading_minors).then(|| Inverse::new(m, format, true));
        Self { matrix: m.clone(), format, inverse: inverse.flatten() }
    }

    /// Whether `cholesky` must give `Some` or `None`, unless either will do.
    pub fn has_factor(&self) -> Option<bool> {
        self.inverse.as_ref().map_or(Some(false), |_| self.expect(|_| Some(Vec::new())).is_some.filter(|&it| it))
    }

    /// What `try_inverse` must give, row after row.
    pub fn of_inverse(&self) -> Expectation {
        self.expect(|inverse| {
            let n = inverse.numerators.len();
            let entry = |(i, j): (usize, usize)| {
                inverse.entry(&inverse.numerators[i][j], inverse.exponents[j], inverse.tolerances[i][j])
            };
            Some((0..n * n).map(|k| entry((k / n, k % n))).collect())
        })
    }

    /// What `try_solve` must give: the inverse's tolerances, carried through the product with `b`,
    /// and a small backward error.
    pub fn of_solve(&self, b: &[f64]) -> Expectation {
        let mut expectation = self.expect(|inverse| {
            let (integers, exponent) = to_integers(b, &inverse.exponents)?;
            let entry = |i: usize| {
                let sum: BigInt = inverse.numerators[i].iter().zip(&integers).map(|(a, b)| a * b).sum();
                let tolerance = log_sum((0..b.len()).map(|j| inverse.tolerances[i][j] + b[j].abs().log2()));
                inverse.entry(&sum, exponent, tolerance)
            };
            Some((0..b.len()).map(entry).collect())
        });
        expectation.least *= b.len() as f64;
        expectation.system = self.inverse.as_ref().map(|inverse| System {
            matrix: self.matrix.clone(),
            b: b.to_vec(),
            format: self.format,
            scalings: inverse.scalings.clone(),
        });
        expectation
    }

    fn expect(&self, entries: impl Fn(&Inverse) -> Option<Vec<Entry>>) -> Expectation {
        let Format { epsilon, max, least, .. } = self.format;
        let Some((inverse, entries)) = self.inverse.as_ref().and_then(|inverse| Some((inverse, entries(inverse)?)))
        else {
            return Expectation { is_some: Some(false), entries: Vec::new(), least, system: None };
        };
        let radius = inverse.log_radius.exp2();
        // Whether an entry overflows is known only to within its tolerance. Even so, `None` is
        // allowed only if some true entry does overflow or nearly does.
        let limit = max.log2();
        let surely_overflows = |entry: &Entry| entry.log_size > log_sum([limit, entry.log_tolerance].into_iter());
        let is_some = if radius * epsilon >= 2.0 || entries.iter().any(surely_overflows) {
            Some(false)
        } else if entries.iter().any(|entry| {
            entry.log_size > limit - 1.0 && log_sum([entry.log_size, entry.log_tolerance].into_iter()) >= limit
        }) {
            None
        } else {
            (radius * inverse.numerators.len() as f64 * epsilon <= 0.125).then_some(true)
        };
        Expectation { is_some, entries, least, system: None }
    }
}

impl Inverse {
    fn new(m: &Rows<f64>, format: Format, in_own_units: bool) -> Option<Self> {
        let n = m.len();
        let rows: Vec<_> = m.iter().map(|row| to_integers(row, &vec![0; n])).collect::<Option<_>>()?;
        let (integers, exponents): (Rows<BigInt>, Vec<i64>) =
            rows.into_iter().map(|(row, exponent)| (row, -exponent)).unzip();
        let (denominator, numerators) = oracle::eliminate(&integers)?;
        let a = build(n, |i, j| m[i][j].abs().log2());
        let x = build(n, |i, j| logarithm(&numerators[i][j]) - logarithm(&denominator) + exponents[j] as f64);

        // A matrix can be balanced in many ways. One in mixed units is held to its own units too.
        let starts = [Some((vec![0.0; n], vec![0.0; n])), units(&a, format).filter(|_| in_own_units)];
        let scalings: Vec<Scaling> = starts.into_iter().flatten().map(|start| balance(&a, start)).collect();
        let each: Vec<_> = scalings.iter().map(|scaling| tolerances(&a, &x, scaling, format)).collect();
        let tolerances = build(n, |i, j| each.iter().map(|it| it[i][j]).fold(f64::INFINITY, f64::min));
        Some(Self {
            numerators,
            exponents,
            denominator,
            tolerances,
            scalings,
            log_radius: log_spectral_radius(log_product(&x, &a)),
        })
    }

    fn entry(&self, numerator: &BigInt, exponent: i64, log_tolerance: f64) -> Entry {
        let log_size = logarithm(numerator) - logarithm(&self.denominator) + exponent as f64;
        let numerator = (numerator * self.denominator.signum()) << exponent.max(0);
        let value = BigRational::new_raw(numerator, self.denominator.abs() << (-exponent).max(0));
        Entry { value: value.to_f64().expect("not NaN"), log_size, log_tolerance }
    }
}

/// `values[j] * 2^shifts[j]` as integers times one power of two. `None` if a value is not finite.
pub(crate) fn to_integers(values: &[f64], shifts: &[i64]) -> Option<(Vec<BigInt>, i64)> {
    let decode = |(value, shift): (&f64, &i64)| {
        let (mantissa, exponent, sign) = value.integer_decode();
        let zeros = mantissa.trailing_zeros() % 64;
        value
            .is_finite()
            .then(|| (BigInt::from(mantissa >> zeros) * sign, i64::from(exponent) + i64::from(zeros) + shift))
    };
    let parts: Vec<(BigInt, i64)> = values.iter().zip(shifts).map(decode).collect::<Option<_>>()?;
    let lowest =
        parts.iter().filter(|(mantissa, _)| !mantissa.is_zero()).map(|(_, exponent)| *exponent).min().unwrap_or(0);
    Some((parts.into_iter().map(|(mantissa, exponent)| mantissa << (exponent - lowest).max(0)).collect(), lowest))
}

pub(crate) fn logarithm(value: &BigInt) -> f64 {
    let dropped = value.bits().saturating_sub(64);
    (value.magnitude() >> dropped).to_f64().expect("64 bits").log2() + dropped as f64
}

pub(crate) fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::NEG_INFINITY, f64::max)
}

pub(crate) fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let top = largest(terms.clone());
    if top.is_finite() { top + terms.map(|term| (term - top).exp2()).sum::<f64>().log2() } else { top }
}

fn log_product(a: &Rows<f64>, b: &Rows<f64>) -> Rows<f64> {
    build(a.len(), |i, j| log_sum((0..a.len()).map(|k| a[i][k] + b[k][j])))
}

/// From the diagonal of the 1024th power, which no scaling changes. It is low by a few percent at most.
fn log_spectral_radius(m: Rows<f64>) -> f64 {
    let power = (0..10).fold(m, |m, _| log_product(&m, &m));
    largest((0..power.len()).map(|i| power[i][i])) / 1024.0
}

/// The logarithms of the factors for the rows and for the columns.
pub(crate) type Scaling = (Vec<f64>, Vec<f64>);

fn tolerances(a: &Rows<f64>, x: &Rows<f64>, (rows, columns): &Scaling, format: Format) -> Rows<f64> {
    let n = a.len();
    let (b, y) = (build(n, |i, j| a[i][j] + rows[i] + columns[j]), build(n, |i, j| x[i][j] - columns[i] - rows[j]));
    let norm = |m: &Rows<f64>| largest(m.iter().map(|row| log_sum(row.iter().copied())));
    let relative = ((8.0 * n as f64 * format.epsilon).log2() + norm(&b) + norm(&y))
        .clamp(format.floor.log2(), MAX_TOLERANCE.log2());
    let tolerance = relative + largest(y.iter().flatten().copied());
    build(n, |i, j| tolerance + columns[i] + rows[j])
}

/// The scaling that gives each row and column a geometric mean of 1, which undoes any change of
/// units. `None` if the entries are then still of very different sizes, or a unit's square is out of range.
fn units(a: &Rows<f64>, format: Format) -> Option<Scaling> {
    let n = a.len();
    let mean = |terms: Vec<f64>| {
        let finite: Vec<f64> = terms.into_iter().filter(|term| term.is_finite()).collect();
        finite.iter().sum::<f64>() / finite.len() as f64
    };
    let (mut rows, mut columns) = (vec![0.0; n], vec![0.0; n]);
    for _ in 0..24 {
        rows = (0..n).map(|i| -mean((0..n).map(|j| a[i][j] + columns[j]).collect())).collect();
        columns = (0..n).map(|j| -mean((0..n).map(|i| a[i][j] + rows[i]).collect())).collect();
    }
    let is_ordinary = |i: usize, j: usize| {
        let unit = rows[i] + columns[j];
        unit.abs() < format.max.log2() / 2.0 && (a[i][j].is_infinite() || (a[i][j] + unit).abs() < 12.0)
    };
    build(n, is_ordinary).concat().into_iter().all(|it| it).then_some((rows, columns))
}

/// Ruiz's scaling: each row and column is divided by the root of its largest entry until all are 1.
fn balance(a: &Rows<f64>, (mut rows, mut columns): Scaling) -> Scaling {
    let n = a.len();
    for _ in 0..24 {
        let b = build(n, |i, j| a[i][j] + rows[i] + columns[j]);
        for k in 0..n {
            rows[k] -= largest(b[k].iter().copied()) / 2.0;
            columns[k] -= largest(b.iter().map(|row| row[k])) / 2.0;
        }
    }
    (rows, columns)
}
