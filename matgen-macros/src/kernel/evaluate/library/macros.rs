//! nalgebra's `vector!`, `matrix!` and `point!`.

use crate::algebra::Matrix;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{Evaluator, Outcome, Stop, fail};
use crate::kernel::types::{Family, Key, Stem, Ty, dimension};
use crate::kernel::whole_numbers::lists;
use quote::quote;
use syn::parse::ParseStream;
use syn::{Expr, Macro, Token};

fn rows(input: ParseStream) -> syn::Result<Vec<Vec<Expr>>> {
    let mut rows = vec![Vec::new()];
    while !input.is_empty() {
        let entry: Expr = input.parse()?;
        rows.last_mut().into_iter().for_each(|row| row.push(entry.clone()));
        input.parse::<Option<Token![,]>>()?;
        if input.parse::<Option<Token![;]>>()?.is_some() && !input.is_empty() {
            rows.push(Vec::new());
        }
    }
    Ok(rows)
}

impl Evaluator<'_> {
    /// Its name, if it is one of them.
    pub fn literal_macro(&self, invocation: &Macro) -> Option<String> {
        let name = invocation.path.segments.last()?.ident.to_string();
        (self.knows(Family::Nalgebra) && lists("vector matrix point", &name)).then_some(name)
    }

    pub fn matrix_literal(&mut self, name: &str, invocation: &Macro) -> Outcome {
        let rows = invocation.parse_body_with(rows)?;
        if let Some(odd) = rows.iter().find(|row| row.len() != rows[0].len()) {
            return fail(&odd[0], format!("this row has {} entries, and the first has {}", odd.len(), rows[0].len()));
        }
        let sizes = if name == "matrix" { [rows.len(), rows[0].len()] } else { [rows[0].len() * rows.len(), 1] };
        sizes.iter().try_for_each(|&size| dimension(Some(size as i128), invocation).map(|_| ()))?;
        let (values, whole) = self.listed_entries(rows.iter().flatten())?;
        let Ty::Shaped(shaped) = self.type_of(Key { stem: Stem::Matrix, sizes }) else { return Err(Stop::Reported) };
        let mut term = Self::shaped(&shaped, &Matrix::from_fn(sizes[0], sizes[1], |i, j| values[i * sizes[1] + j]));
        let mut smallest = Key::new(Stem::Matrix, 1);
        if let ("point", Ty::Struct(point)) = (name, self.type_of(Key { stem: Stem::Point, sizes })) {
            (term, smallest.stem) = (Term::Struct(point, vec![term].into()), Stem::Point);
        }
        // This has rustc check that the macro is nalgebra's, and count its import as used.
        let (path, private, ty) = (&invocation.path, self.kernel.private.clone(), self.type_of(smallest));
        let ty = self.spelled(&ty, path);
        self.effects.templates.add_check(&quote!(let _: #ty = #path![#private::never()];));
        Ok(term.marked(whole))
    }
}
