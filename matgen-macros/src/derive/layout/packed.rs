//! Reads a struct that holds one triangle.

use super::{Reader, Reading, Storage};
use crate::algebra::Structure;
use crate::integer::literal_length;
use crate::syntax::{bare_type, error};
use quote::ToTokens;
use syn::{Result, Type};

pub fn size_of_triangle(count: usize) -> Option<usize> {
    let doubled = count.checked_mul(2)?;
    Some(doubled.isqrt()).filter(|&size| size.checked_mul(size + 1) == Some(doubled))
}

impl Reader<'_> {
    pub(super) fn packed<'t>(&self, types: &[&'t Type]) -> Result<Reading<'t>> {
        let is_upper = match self.options.structure {
            Some(Structure::Symmetric | Structure::PositiveDefinite | Structure::UpperTriangular) => true,
            Some(Structure::LowerTriangular) => false,
            Some(Structure::Affine) | None => {
                let message = "`packed` holds one triangle; use it with `symmetric`, `positive_definite`, `upper_triangular` or `lower_triangular`";
                return error(&self.options.packed, message);
            }
        };
        let is_lone_scalar =
            |ty| self.is_surely_scalar(ty) || self.options.size.as_ref().and_then(literal_length) == Some(1);
        let (is_array, count, entry, at): (_, _, _, &dyn ToTokens) = match *types {
            [Type::Array(array)] => (true, literal_length(&array.len), Some(bare_type(&array.elem)), &array.len),
            [alias] if !is_lone_scalar(alias) => (true, None, None, alias),
            _ => (false, Some(types.len()), Some(types[0]), &self.input.ident),
        };
        self.require_alike(types)?;
        if let Some(line @ Type::Array(_)) = entry {
            return error(line, "packed entries are in one flat array, like `[f32; 6]`, or each in its own field");
        }
        let size = count.map(|count| match size_of_triangle(count) {
            Some(size) => Ok(size),
            None => {
                error(at, format!("{count} entries do not make a triangle; size N has N(N+1)/2 of them: 3, 6, 10, ..."))
            }
        });
        let storage = Storage::Packed { is_array, starts_on_diagonal: is_upper != self.options.is_column_major() };
        Ok((storage, self.size(size.transpose()?, None, at)?, entry))
    }
}
