//! Finds whose method a call is to: the module's, the language's, or the user's own.

use super::calls::is_compound;
use crate::kernel::declarations::with_turbofish;
use crate::kernel::evaluate::mathematics::{FUNCTIONS, Function, Kind, OF_FACTORISATION, Role, method_named};
use crate::kernel::evaluate::places::{Located, Selector};
use crate::kernel::evaluate::values::{Origin, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::{has_whole_number, lists, takes_scalars};
use crate::syntax::bare_expr;
use quote::quote;
use syn::{Expr, ExprMethodCall, Path};

/// Methods that change nothing about a value of the kernel's.
const COPIES: &str = "clone copied cloned to_owned into_owned clone_owned";

impl Evaluator<'_> {
    pub fn method_call(&mut self, call: &ExprMethodCall, hint: &Ty) -> Outcome {
        if let (Expr::Range(syn::ExprRange { start: Some(start), limits, end: Some(end), .. }), Some(x), true) =
            (bare_expr(&call.receiver), call.args.first(), call.method == "contains")
            && !has_whole_number(start)
        {
            let below = if matches!(limits, syn::RangeLimits::Closed(_)) { quote!(<=) } else { quote!(<) };
            return self.expr(&syn::parse_quote_spanned!(call.method.span()=> { let (start, end, x) = (#start, #end, #x); start <= x && x #below end }), hint);
        }
        if self.is_independent(&call.receiver)
            && has_whole_number(&call.receiver)
            && !self.is_of_library(&call.receiver)
        {
            return self.foreign_method(call, None, None, hint);
        }
        self.locate_referent(&call.receiver, true).and_then(|located| self.method_at(call, located, hint))
    }

    /// The same, once the receiver has been found.
    pub fn method_at(&mut self, call: &ExprMethodCall, located: Located, hint: &Ty) -> Outcome {
        let (name, args, at) = (call.method.to_string(), Vec::from_iter(&call.args), &*call.receiver);
        if let Some(path) = self.method_of(&located.term.ty(), call) {
            return self.module_call(&path, Some((at, located)), &args, call);
        }
        let receiver = self.recalled(located.term.clone(), at)?;
        if self.has_own_method(&receiver, &name) {
            return self.foreign_method(call, Some((located, receiver)), None, hint);
        }
        if let Some(term) = self.library_method(call, &located, &receiver, hint)? {
            return Ok(term);
        }
        if args.is_empty()
            && let Some(term) = self.copy_or_items(&name, &located, &receiver, at)?
        {
            return Ok(term);
        }
        if let Some(term) = self.method_of_variant(call, &receiver)? {
            return Ok(term);
        }
        if let (Term::Array(items, None), "swap", [i, j]) = (&receiver, name.as_str(), &args[..]) {
            let whole = self.changeable(located.clone(), at)?;
            let item = |e: &mut Self, index: &&Expr| {
                let position = e.index_term(index).and_then(|it| e.position(&it, items.len(), &receiver, index))?;
                Ok(whole.joined(vec![Selector::Item(position)]))
            };
            let places = self.each([i, j], item)?;
            if self.swap([&places[0], &places[1]], call)? {
                return Ok(Term::unit());
            }
        }
        let Some(function) = self.language_method(call, &located, &receiver, hint)? else {
            return self.foreign_method(call, Some((located, receiver)), None, hint);
        };
        if lists("any all", &name) && (located.place.is_some() || located.is_referent) {
            return fail(at, "a kernel cannot take part of an iterator; write the chain out here, with no variable");
        }
        self.warn_of_own_method(&receiver, &call.method);
        let receiver = if lists("into_iter map", &name) { self.loaded(receiver, at)? } else { receiver };
        let terms = [vec![Some(receiver)], self.dependent_arguments(&args, true)?].concat();
        self.builtin(function, &[vec![at], args].concat(), terms, (call, &call.method, true), hint)
    }

    /// The path of the module's function that a call on this type is to.
    fn method_of(&mut self, ty: &Ty, call: &ExprMethodCall) -> Option<Path> {
        let Ty::Struct(ty) = ty else { return None };
        let (owner, method, generics) = (with_turbofish(&ty.ty), &call.method, self.generic_arguments(&call.turbofish));
        syn::parse2(quote!(#owner::#method #generics)).ok().filter(|path| self.kernel.module.callee_key(path).is_some())
    }

    /// Whether the module gives a struct this method, although no kernel can inline it. A part's `clone` is the whole's too.
    fn has_own_method(&self, receiver: &Term, name: &str) -> bool {
        let has_it = |term: &Term| matches!(term, Term::Struct(ty, _) if self.kernel.module.declarations.has_member(&format!("{}::{name}", ty.name)));
        has_it(receiver) || (name == "clone" && receiver.any(&has_it))
    }

    /// The methods that only copy a value, or refer to its items.
    fn copy_or_items(&mut self, name: &str, located: &Located, receiver: &Term, at: &Expr) -> Outcome<Option<Term>> {
        Ok(Some(match receiver {
            Term::Opaque(_) => return Ok(None),
            Term::Array(..) if name == "iter_mut" || (name == "into_iter" && located.is_referent) => {
                let place = self.changeable(located.clone(), at)?;
                Term::sequence(self.items(Term::mutable(place), at)?)
            }
            Term::Array(items, None) if name == "iter" && receiver.ty().has_opaque() => {
                Term::sequence(self.each(items.iter(), |e, item| match item {
                    Term::Opaque(it) if it.storage == Storage::Fixed => Ok(item.clone()),
                    _ => e.borrowed(item.clone(), at),
                })?)
            }
            Term::Sequence(items, _) if lists("copied cloned", name) => {
                receiver.with_parts(self.each(items.iter(), |e, item| e.copy_of_referent(item, at))?)
            }
            _ if lists(COPIES, name) && (name == "clone" || is_compound(receiver)) => {
                self.cloned(receiver.clone(), at)?
            }
            _ => return Ok(None),
        }))
    }

    fn copy_of_referent(&mut self, item: &Term, at: At) -> Outcome {
        match item {
            Term::Opaque(it) => self.cloned(it.part(it.tokens.clone(), it.ty.clone()).into(), at),
            Term::Scalar(..) => Ok(item.clone()),
            _ => self.referent(item.clone(), at).and_then(|item| self.cloned(item, at)),
        }
    }

    /// `None` if the method passes through.
    fn language_method(
        &self,
        call: &ExprMethodCall,
        located: &Located,
        receiver: &Term,
        hint: &Ty,
    ) -> Outcome<Option<&'static Function>> {
        let (name, is_factored) = (call.method.to_string(), self.role(receiver) == Some(Role::Factorisation));
        let of_factors = OF_FACTORISATION.iter().find(|function| is_factored && function.names.contains(&&*name));
        let function = of_factors.or_else(|| method_named(&name)).filter(|function| match receiver {
            _ if lists("any all", &name) => matches!(receiver, Term::Sequence(..) | Term::Range(..)),
            Term::Bool(_) => function.parameters[0] == "condition",
            Term::Scalar(..) => function.kind == Kind::Sign && self.shared_names().has_signs,
            Term::Integer(_) => function.parameters[0] == "i",
            Term::Option(..) => function.parameters[0] == "option" || name == "map",
            Term::Struct(ty, _) => ty.matrix.is_some(),
            // As a statement, it can only be the type's own method, which changes its receiver.
            Term::Array(_, Some(Origin { shaped: Some(_), .. })) if hint.is_unit() && located.place.is_some() => false,
            _ => is_compound(receiver) && function.parameters[0] != "i",
        });
        let advice = match receiver {
            _ if function.is_some() => return Ok(function),
            _ if is_factored && lists("solve_mut ln_determinant l_dirty unpack_dirty rank_one_update", &name) => {
                return fail(
                    &call.method,
                    "in a kernel, this has `solve`, `inverse`, `determinant`, `l` and `unpack`; write it with those",
                );
            }
            Term::Array(_, None) if !(takes_scalars(&name) && receiver.measure().0 <= 3) && name != "into" => {
                let names = FUNCTIONS
                    .iter()
                    .filter(|it| !matches!(it.kind, Kind::Method | Kind::Prefixed))
                    .map(|it| format!("`{}`", it.names[0]));
                format!("call it in a function of your own, or use {}", names.collect::<Vec<_>>().join(", "))
            }
            Term::Option(..) => "use `?` or `if let`, or do this in a function that the kernel calls".into(),
            Term::Sequence(..) | Term::Range(..) => "write a `for` loop".into(),
            _ => return Ok(None),
        };
        fail(&call.method, format!("{} has no method `{name}` in a kernel; {advice}", receiver.describe()))
    }
}
