//! Exact matrix arithmetic by the definitions, with no sharing or folding.

use super::dual::Dual;
use crate::graph::Function;
use num_rational::BigRational;

pub type Plain = Vec<Vec<Dual>>;

pub fn build(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Dual) -> Plain {
    (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
}

pub fn number(value: i64) -> Dual {
    BigRational::from_integer(value.into()).into()
}

pub fn map(m: &Plain, mut entry: impl FnMut(usize, usize) -> Dual) -> Plain {
    build(m.len(), m[0].len(), &mut entry)
}

pub fn transpose(m: &Plain) -> Plain {
    build(m[0].len(), m.len(), |i, j| m[j][i].clone())
}

pub fn product(a: &Plain, b: &Plain) -> Plain {
    build(a.len(), b[0].len(), |i, j| (0..b.len()).map(|k| &a[i][k] * &b[k][j]).sum())
}

pub fn minor(m: &Plain, row: usize, column: usize) -> Plain {
    let mut m = m.clone();
    m.remove(row);
    m.iter_mut().for_each(|entries| drop(entries.remove(column)));
    m
}

fn cofactor(m: &Plain, i: usize, j: usize) -> Dual {
    determinant(&minor(m, i, j)) * number(if (i + j).is_multiple_of(2) { 1 } else { -1 })
}

pub fn determinant(m: &Plain) -> Dual {
    if m.is_empty() { number(1) } else { (0..m.len()).map(|j| &m[0][j] * cofactor(m, 0, j)).sum() }
}

pub fn adjugate(m: &Plain) -> Plain {
    map(m, |i, j| cofactor(m, j, i))
}

pub fn inverse(m: &Plain) -> Option<Plain> {
    let determinant = Some(determinant(m)).filter(|determinant| !determinant.is_zero())?;
    Some(map(m, |i, j| cofactor(m, j, i) / &determinant))
}

pub fn view(structure: &str, m: &Plain) -> Plain {
    map(m, |i, j| match structure {
        "symmetric" => m[i.min(j)][i.max(j)].clone(),
        "affine" if i + 1 == m.len() => number((i == j).into()),
        "upper_triangular" if i > j => number(0),
        "lower_triangular" if i < j => number(0),
        _ => m[i][j].clone(),
    })
}

/// A scalar's own function that keeps to the rationals. A tie goes to the first argument.
pub fn function(function: Function, args: &[Dual]) -> Option<Dual> {
    let x = args[0].clone();
    Some(match function {
        Function::Abs if x < number(0) => -x,
        Function::Min | Function::Clamp if args[args.len() - 1] < x => args[args.len() - 1].clone(),
        Function::Max | Function::Clamp if x < args[1] => args[1].clone(),
        Function::Abs | Function::Min | Function::Max | Function::Clamp => x,
        Function::MulAdd => x * &args[1] + &args[2],
        Function::Recip | Function::Powi(Some(..0)) if x.is_zero() => return None,
        Function::Recip => x.recip(),
        Function::Powi(Some(exponent)) => {
            let base = if exponent < 0 { x.recip() } else { x };
            (0..exponent.abs()).fold(number(1), |power, _| power * &base)
        }
        _ => panic!("{function:?} is not rational"),
    })
}
