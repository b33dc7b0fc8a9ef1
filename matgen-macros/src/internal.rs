//! `formula!`, through which `matgen` gets the formulas that no public macro offers.

use crate::algebra::packed::{self, LANES};
use crate::algebra::{MAX_GUARDED, Matrix, guard};
use crate::graph::{Formula, Graph, Laws, TooLarge};
use crate::integer::literal_length;
use crate::print::{Dialect, Input, Printer};
use crate::program::Program;
use crate::syntax::{bare_expr, error, text};
use crate::tree::{Shape, Tree};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Expr, ExprCall, Result};

/// Expands `name(variable)` on four vectors, or `bounds(variable, size)` on magnitudes. A name that starts with `const_` is on arrays.
pub fn expand(input: TokenStream) -> Result<TokenStream> {
    let call: ExprCall = syn::parse2(input)?;
    let Some(Expr::Path(variable)) = call.args.first().map(bare_expr) else {
        return error(call, "expected a variable as the first argument");
    };
    let name = variable.path.require_ident()?.clone();
    let size = call.args.get(1).and_then(literal_length).filter(|size| (1..=MAX_GUARDED).contains(size));
    let formula = formula(&text(&call.func), size)
        .map_err(|TooLarge| Error::new_spanned(&call, "formula too large"))?
        .ok_or_else(|| Error::new_spanned(&call, "unknown formula"))?;
    let witness = quote!(#name[0]);
    let inputs = [Input { place: quote!(#name), by_reference: false }];
    let dialect = if text(&call.func).starts_with("const_") { Dialect::Arrays } else { Dialect::Lanes(&witness) };
    Ok(Printer::new(dialect, &inputs).block(&Program::new(&formula)))
}

fn formula(name: &str, size: Option<usize>) -> std::result::Result<Option<Formula>, TooLarge> {
    let mut whole = Graph::new(Laws::FIELD);
    let graph = &mut whole;
    if let ("bounds", Some(size)) = (name, size) {
        let dense = Matrix::from_tree(&graph.input(0, &Shape::matrix(size, size)));
        return dense.map(|dense| Ok(guard(&dense)?.bounds)).transpose();
    }
    let lines = graph.input(0, &Shape::list(LANES)).leaves();
    let result = match name {
        "packed_determinant" => Tree::Leaf(packed::determinant(graph, &lines)?),
        "line_cofactors" | "const_line_cofactors" => Tree::vector(packed::cofactors_of_rows(graph, &lines)?),
        "tiled_cofactors" => {
            let (cofactors, determinant) = packed::cofactors(graph, &lines)?;
            Tree::tuple([Tree::vector(cofactors), Tree::Leaf(determinant)])
        }
        "tiled_bounds" => Tree::tuple(packed::bounds(graph, &lines)?.map(Tree::Leaf)),
        _ => return Ok(None),
    };
    Ok(Some(whole.finish(result)))
}
