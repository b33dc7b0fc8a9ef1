//! `determinant_sign`.

use super::bodies::Bodies;
use super::layout::Size;
use super::plan::{self, Expansion};
use crate::algebra::{MAX_DIMENSION, MAX_GUARDED, Policy, Structure};
use crate::graph::Operation;
use crate::print::{Dialect, Input, Printer};
use crate::program::{Counts, Program};
use crate::scalar::Kind;
use crate::sign::{self, MAX_DEGREE, MAX_OPERATIONS};
use crate::syntax::{error, local};
use crate::tree::Tree;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Result;

impl Bodies<'_> {
    /// The body, and what it costs. `at` is the token that asked for it.
    pub fn determinant_sign(&self, at: &dyn ToTokens) -> Result<(TokenStream, String)> {
        if self.layout.scalar.kind != Kind::Float {
            return error(
                at,
                "exact signs are for `f32` and `f64`; name the float with `scalar = ...` if it has an alias, or \
                 for integers use `checked_determinant`",
            );
        }
        let sizes = if let Size::Known(size) = self.layout.size { size..=size } else { 1..=MAX_GUARDED };
        let Some(expansions) = sizes.map(|size| self.sign_at(size)).collect::<Option<Vec<_>>>() else {
            return error(
                at,
                format!("exact signs go up to 8x8, or {MAX_DEGREE}x{MAX_DEGREE} for a triangle; remove this"),
            );
        };
        let ([m, is_finite, sign], inputs) = (["m", "is_finite", "sign"].map(local), [Input::reference("m")]);
        let printer = Printer::new(Dialect::Scalar(&self.runtime), &inputs);
        let expanded = |expansion: &Expansion| {
            self.at_size(Operation::Determinant, expansion.size, printer.block(&expansion.program))
        };
        let size = &self.layout.size;
        let too_large = quote!({
            const {
                ::core::assert!((#size) != 0 && (#size) <= #MAX_GUARDED, "with a named size, exact signs go up to 6x6; add `size = 7` or the like")
            };
            ::core::unreachable!()
        });
        let (read, found) = (self.read(&quote!(self)), self.by_size(&expansions, expanded, too_large));
        // A triangle's determinant does not read all that the triangle holds.
        let others =
            matches!(self.structure, Some(Structure::Affine | Structure::UpperTriangular | Structure::LowerTriangular))
                .then(|| {
                    let filled = self.filled();
                    quote!(&& ::core::iter::Iterator::all(&mut (#filled).as_flattened().iter(), |#m| #m.is_finite()))
                });
        let cost = match expansions.as_slice() {
            [only] => Counts::of(&only.program).to_string(),
            _ => "Straight-line code, with a guard that sends doubtful matrices to a slower path.".into(),
        };
        Ok((quote!(#read let (#is_finite, #sign) = #found; (#is_finite #others).then_some(#sign)), cost))
    }

    fn sign_at(&self, size: usize) -> Option<Expansion> {
        let mut graph = plan::graph(&self.layout.scalar);
        let m = [plan::input(&mut graph, Some(size).filter(|&size| size <= MAX_DIMENSION)?, self.structure, false)];
        let determinant =
            graph.attempt(MAX_OPERATIONS, |graph| Operation::Determinant.expand(graph, Policy::Expand, &m)).ok()?;
        let parts = sign::exact_sign(&mut graph, determinant[(0, 0)], &|_, _| Ok(())).ok()?;
        Some(Expansion { size, program: Program::new(&graph.finish(Tree::tuple(parts.map(Tree::Leaf)))), guard: None })
    }
}
