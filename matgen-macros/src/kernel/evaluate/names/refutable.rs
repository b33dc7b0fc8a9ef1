//! Patterns that may fail to match. A kernel takes only an `Option` or a `Result` apart, and leaves other tests to rustc.

use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{Evaluator, Outcome, fail, span};
use quote::{quote, quote_spanned};
use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};
use syn::{Ident, Pat, PatIdent, PatStruct, PatTupleStruct, parse_quote};

/// Whether a path that ends in `Some` or `None` is `Option`'s, and not another enum's.
pub fn is_of_option(path: &syn::Path) -> bool {
    path.segments.iter().nth_back(1).is_none_or(|owner| owner.ident == "Option")
}

#[derive(Clone, Copy, PartialEq)]
pub enum Variant {
    Some,
    Ok,
    Err,
}

impl Variant {
    /// That of `Option` or `Result`, and not another enum's.
    pub fn named(path: &syn::Path) -> Option<Self> {
        let is_of_result = path.segments.iter().nth_back(1).is_none_or(|owner| owner.ident == "Result");
        match path.segments.last()?.ident.to_string().as_str() {
            "Some" if is_of_option(path) => Some(Self::Some),
            "Ok" if is_of_result => Some(Self::Ok),
            "Err" if is_of_result => Some(Self::Err),
            _ => None,
        }
    }
}

/// The `x` of `Some(x)`, `Ok(x)` or `Err(x)`.
pub fn variant_pattern(pattern: &Pat) -> Option<(Variant, &Pat)> {
    match pattern {
        Pat::TupleStruct(it) if it.elems.len() == 1 => Variant::named(&it.path).zip(it.elems.first()),
        _ => None,
    }
}

/// The first name that a pattern binds, and whether it tests for a value.
#[derive(Default)]
pub struct Contents<'p> {
    pub binding: Option<&'p PatIdent>,
    pub has_test: bool,
    has_struct: bool,
}

pub fn is_variable(name: &PatIdent) -> bool {
    !name.ident.to_string().starts_with(char::is_uppercase)
}

impl<'p> Contents<'p> {
    pub fn of(pattern: &'p Pat) -> Self {
        let mut contents = Self::default();
        contents.visit_pat(pattern);
        contents.has_test |= contents.has_struct && contents.binding.is_none();
        contents
    }
}

impl<'p> Visit<'p> for Contents<'p> {
    fn visit_pat(&mut self, pattern: &'p Pat) {
        match pattern {
            Pat::Ident(name) if is_variable(name) => _ = self.binding.get_or_insert(name),
            Pat::Path(_) | Pat::Lit(_) | Pat::Range(_) | Pat::Or(_) => self.has_test = true,
            Pat::Struct(PatStruct { path, .. }) | Pat::TupleStruct(PatTupleStruct { path, .. }) => {
                let owner = path.segments.iter().nth_back(1).map(|it| it.ident.to_string());
                self.has_struct = true;
                self.has_test |=
                    Variant::named(path).is_some() || owner.is_some_and(|it| it.starts_with(char::is_uppercase));
            }
            _ => {}
        }
        visit::visit_pat(self, pattern);
    }
}

/// Takes the names out of a pattern.
struct Blanking;

impl VisitMut for Blanking {
    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        match pattern {
            Pat::Ident(_) => *pattern = parse_quote!(_),
            _ => visit_mut::visit_pat_mut(self, pattern),
        }
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        field.colon_token.get_or_insert_default();
        self.visit_pat_mut(&mut field.pat);
    }
}

impl Evaluator<'_> {
    /// For a pattern that may fail to match. A kernel tests only for `Some`, so each name within has to be a new variable.
    pub fn require_new_names(&mut self, pattern: &Pat) -> Outcome<()> {
        struct Capitals<'p>(Vec<&'p Ident>);

        impl<'p> Visit<'p> for Capitals<'p> {
            fn visit_pat_ident(&mut self, it: &'p syn::PatIdent) {
                let is_capital = it.ident.to_string().starts_with(char::is_uppercase);
                self.0.extend((is_capital && it.mutability.is_none() && it.by_ref.is_none()).then_some(&it.ident));
            }
        }

        if Contents::of(pattern).has_test {
            return fail(
                pattern,
                "a kernel's pattern either tests or binds; bind the whole, and test that with `match` and `_`",
            );
        }
        let mut capitals = Capitals(Vec::new());
        capitals.visit_pat(pattern);
        for name in capitals.0 {
            let is_constant = self.names.constants.contains(&name.to_string())
                || self.kernel.module.declarations.constant(&name.to_string()).is_some();
            if name == "None" || is_constant {
                return fail(
                    name,
                    format!("a kernel's patterns cannot test for `{name}`; bind a name, and test that with `if`"),
                );
            }
            // rustc refuses this if the name is a constant or a variant.
            let (private, name) = (&self.kernel.private, Ident::new(&name.to_string(), span(name)));
            self.effects.templates.add_check(&quote_spanned!(name.span()=>
                let _ = || match #private::never() {
                    #name => #private::probes::Named(#name).require_variable(),
                    _ => {}
                };
            ));
        }
        Ok(())
    }

    /// The contents of a variant, for a pattern to bind. rustc refuses an imported variant there, which looks like a struct.
    pub fn checked_for(&mut self, pattern: &Pat, term: Term) -> Outcome {
        let term = match (pattern, &term) {
            _ if Contents::of(pattern).has_struct => self.settled_for_binding(term),
            (Pat::Reference(_), Term::Opaque(it)) if it.is_guess && !it.is_reference => {
                let reference = self.emit(&term, pattern)?;
                self.guessed(&quote!((*#reference)), Action::Read, pattern)
            }
            _ => term,
        };
        self.require_structs(pattern, &term).map(|()| term)
    }

    fn require_structs(&mut self, pattern: &Pat, term: &Term) -> Outcome<()> {
        match (pattern, self.unguessed(term.clone())) {
            _ if !Contents::of(pattern).has_struct => Ok(()),
            (Pat::Tuple(it), Term::Tuple(parts)) => {
                it.elems.iter().zip(&*parts).try_for_each(|(it, part)| self.require_structs(it, part))
            }
            (_, term @ Term::Opaque(_)) => {
                let (mut blank, value) = (pattern.clone(), self.emit_referent(&term, pattern)?);
                Blanking.visit_pat_mut(&mut blank);
                self.execute(&quote!({ let #blank = &#value; }), Action::Check);
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
