//! Has rustc warn where a name may not be what the macro takes it for.

use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, span};
use crate::kernel::types::Shaped;
use crate::kernel::whole_numbers::lists;
use crate::syntax::bare_expr;
use quote::quote_spanned;
use syn::{Expr, Ident};

/// The methods that give the same for any type of this layout.
const OF_LAYOUT: &str = "to_array len";

/// The methods that `#[derive(Matrix)]` gives.
const DERIVED: &str =
    "determinant cofactors adjugate transpose inverse solve try_inverse try_solve cholesky determinant_sign";

impl Evaluator<'_> {
    /// For a call that goes to the language's function.
    pub fn warn_of_own_function(&mut self, callee: &Expr) {
        self.probe_function(callee, "function");
    }

    /// For a call that goes to the user's function, although the language has one of that name.
    pub fn warn_of_missing_function(&mut self, callee: &Expr) {
        self.probe_function(callee, "missing");
    }

    fn probe_function(&mut self, callee: &Expr, probe: &str) {
        let (Expr::Path(path), false) = (bare_expr(callee), self.is_in_library()) else { return };
        let Some(name) =
            path.path.get_ident().filter(|name| **name != self.kernel.function.sig.ident && *name != "from_fn")
        else {
            return;
        };
        let (private, name) = (&self.kernel.private, Ident::new(&name.to_string(), span(name)));
        let probe = Ident::new(probe, name.span());
        // The name is the constant, unless the module has its own item. A function leaves the pattern free to bind.
        self.effects.templates.add_check(&quote_spanned!(name.span()=>
            use #private::probes::Unclaimed as _;
            const #name: #private::probes::Unnamed = #private::probes::Unnamed;
            let _ = || {
                use self::*;
                match #private::never() {
                    #name => #private::probes::Named(#name).matgen_owner().#probe(),
                    _ => {}
                }
            };
        ));
    }

    /// For a method that goes to the language's function.
    pub fn warn_of_own_method(&mut self, receiver: &Term, method: &Ident) {
        let name = method.to_string();
        if let Some(shaped) = receiver.origin().and_then(|it| it.shaped.clone())
            && !(lists(OF_LAYOUT, &name) || (shaped.columns.is_some() && lists(DERIVED, &name)))
        {
            self.warn_of_own_type(&shaped, Meaning::Method, method);
        }
    }

    /// For anything that is read as glam and nalgebra would read it.
    pub fn warn_of_own_type(&mut self, Shaped { ty, family, .. }: &Shaped, meaning: Meaning, at: At) {
        if self.knows(*family) {
            return;
        }
        let (private, at) = (&self.kernel.private, span(at));
        let (probe, last) = match meaning {
            Meaning::Method => (quote_spanned!(at=> method), quote_spanned!(at=> #private::probes::Missing)),
            Meaning::Entry => (quote_spanned!(at=> entry), quote_spanned!(at=> <#ty>::unit_x)),
        };
        self.effects.templates.add_check(&quote_spanned!(at=>
            use #private::probes::{Foreign as _, Unclaimed as _};
            let _ = || #private::probes::Items(
                <#ty>::AXES, <#ty>::write_cols_to_slice, <#ty>::shape_generic, <#ty>::normal_matrix, <#ty>::each_ref, #last,
            ).matgen_owner().#probe();
        ));
    }
}

pub enum Meaning {
    /// Of a method or an operator.
    Method,
    /// Of a field or a constructor.
    Entry,
}
