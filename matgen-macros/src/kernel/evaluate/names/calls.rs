//! Calls: to the language's functions, to closures and the module's functions, which are inlined,
//! and to anything else.

use super::{Binding, Scope};
use crate::kernel::declarations::with_turbofish;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::mathematics::{
    Arguments, FUNCTIONS, Function, Kind, OF_FACTORISATION, Role, function_named, method_named,
};
use crate::kernel::evaluate::values::{Origin, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::purity;
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::{has_whole_number, lists, takes_scalars};
use crate::syntax::{bare_expr, identifiers, text, warning};
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::spanned::Spanned;
use syn::{Expr, ExprCall, ExprClosure, ExprMethodCall, ExprPath, Ident, Path, ReturnType};

/// Methods that change nothing about a value of the kernel's.
const COPIES: [&str; 6] = ["clone", "copied", "cloned", "to_owned", "into_owned", "clone_owned"];

/// Whether only a function of the language could take it.
fn is_compound(term: &Term) -> bool {
    !matches!(term, Term::Scalar(..) | Term::Integer(_) | Term::Bool(_) | Term::Opaque(_))
}

impl Evaluator<'_> {
    pub fn call(&mut self, call: &ExprCall, hint: &Ty) -> Outcome {
        let (exprs, function): (Vec<&Expr>, _) = (call.args.iter().collect(), self.function_named(&call.func));
        let callee = match bare_expr(&call.func) {
            Expr::Path(path) if function.is_some() => self.callable_variable(path),
            Expr::Path(path) if path.path.get_ident().is_none() && !self.kernel.module.defines(&path.path) => None,
            _ if self.is_independent(&call.func) => None,
            _ => Some(self.locate_referent(&call.func, true)?.term),
        };
        match callee {
            Some(Term::Function(path)) => return self.module_call(&path, None, &exprs, call),
            Some(callee @ (Term::Opaque(_) | Term::Scalar(..)))
                if matches!(self.unguessed(callee.clone()), Term::Opaque(_)) =>
            {
                let callee = self.unguessed(callee);
                let (terms, function) = (self.dependent_arguments(&exprs, false)?, self.emit(&callee, &call.func)?);
                // Whole numbers are scalars here, as they are for a closure.
                let terms = self.each(exprs.iter().zip(terms), |e, (expr, term)| match term {
                    None if has_whole_number(expr)
                        || !e.is_foreign(expr)
                            && !matches!(bare_expr(expr), Expr::Lit(_) | Expr::Closure(_) | Expr::Reference(_)) =>
                    {
                        e.value(expr).map(Some)
                    }
                    term => Ok(term),
                })?;
                let parts = self.each(exprs.iter().zip(&terms), |e, (expr, term)| e.argument(expr, term.as_ref()))?;
                return self.result(&quote!((#function)(#(#parts),*)), hint, Action::Call, false, call);
            }
            Some(callee) => {
                let args = self.each(&exprs, |e, arg| e.expr(arg, &Ty::Any))?;
                return self.apply_function(&callee, args, hint, &call.func);
            }
            None => {}
        }
        let are_scalars = function.is_some() || purity::is_known_function(&call.func, &self.kernel.signature.scalar);
        let (terms, shared) = (self.dependent_arguments(&exprs, are_scalars)?, self.shared_names());
        let is_claimed = |&(_, kind): &(&Function, Kind)| match kind {
            Kind::Reserved => true,
            Kind::Sign => shared.has_signs,
            _ => terms.iter().flatten().any(is_compound) || exprs.iter().any(|it| shared.is_claimed_by(it)),
        };
        match function.filter(is_claimed) {
            Some((function, _)) => {
                self.warn_of_own_function(&call.func);
                self.builtin(function, &exprs, terms, (call, &call.func, false), hint)
            }
            None => self.foreign_call(call, &terms, hint),
        }
    }

    pub fn function_named(&self, callee: &Expr) -> Option<(&'static Function, Kind)> {
        function_named(callee, self.kernel.module, self.kernel.krate)
    }

    /// A variable may share its name with a function, as in `let det = det(m);`, unless it is one itself.
    fn callable_variable(&mut self, path: &ExprPath) -> Option<Term> {
        let term = self.variable(&text(path))?;
        let referent = if let Term::Mutable(place) = &term { self.peek(place, path).ok()? } else { term };
        let Term::Opaque(opaque) = &referent else {
            return matches!(referent, Term::Closure(..) | Term::Function(_)).then_some(referent);
        };
        let words = identifiers(opaque.ty.tokens(&self.kernel.signature.scalar.ty));
        let is_generic = |word: &Ident| self.kernel.function.sig.generics.type_params().any(|it| it.ident == *word);
        let is_callable = matches!(opaque.ty, Ty::Opaque(_))
            && (words.iter().any(|word| lists("fn Fn FnMut FnOnce", &word.to_string()))
                || matches!(&words[..], [only] if is_generic(only)));
        if !is_callable && !matches!(opaque.ty, Ty::Integer(_)) {
            let name = text(path);
            let message = format!(
                "this calls the kernel's own `{name}`, and not the variable; write `matgen::{name}`, or rename the variable"
            );
            self.effects.templates.add_warning(warning(path.span(), &message));
        }
        is_callable.then_some(referent)
    }

    fn variable(&self, name: &str) -> Option<Term> {
        Some(self.places.slots.get(self.names.scope.latest(name)?.slot?).clone())
    }

    /// It is given the whole call, its name, and whether it is written as a method.
    fn builtin(
        &mut self,
        function: &Function,
        exprs: &[&Expr],
        terms: Vec<Option<Term>>,
        (call, name, is_method): (At, At, bool),
        hint: &Ty,
    ) -> Outcome {
        if !function.takes(exprs.len()) {
            return fail(call, format!("wrong number of arguments; write `{}`", function.usage()));
        }
        let terms = self.each(exprs.iter().zip(terms), |e, (expr, term)| match term {
            Some(term) if function.keeps_references() => Ok(term),
            Some(term) => e.referent(term, expr),
            None if e.is_foreign(expr) => e.base(expr),
            None => e.value(expr),
        })?;
        let hint = if hint.is_unit() { &Ty::Any } else { hint };
        (function.rule)(self, &Arguments { terms, exprs, call, name, hint, is_method })
    }

    pub fn method_call(&mut self, call: &ExprMethodCall, hint: &Ty) -> Outcome {
        let (name, args): (_, Vec<&Expr>) = (call.method.to_string(), call.args.iter().collect());
        let is_literal = self.is_independent(&call.receiver) && has_whole_number(&call.receiver);
        let located = (!is_literal).then(|| self.locate_referent(&call.receiver, true)).transpose()?;
        let ty = located.as_ref().map_or(Ty::Any, |it| it.term.ty());
        if let Some(path) = self.method_of(&ty, call) {
            return self.module_call(&path, located.map(|it| (&*call.receiver, it)), &args, call);
        }
        let is_overridden = matches!(&ty, Ty::Struct(it) if self.kernel.module.declarations.has_member(&format!("{}::{name}", it.name)));
        let receiver = located.as_ref().map(|it| self.recalled(it.term.clone(), &call.receiver)).transpose()?;
        match (&receiver, located.as_ref().and_then(|it| it.place.as_ref())) {
            (None | Some(Term::Opaque(_)), _) => {}
            (Some(Term::Array(..)), place)
                if args.is_empty()
                    && (name == "iter_mut" || (name == "into_iter" && self.is_mutable_reference(&call.receiver))) =>
            {
                let place = place.cloned().map_or_else(|| self.place(&call.receiver), Ok)?;
                return self.items(Term::mutable(place), &call.receiver).map(Term::sequence);
            }
            (Some(term @ Term::Sequence(..)), _) if args.is_empty() && ["copied", "cloned"].contains(&&*name) => {
                return Ok(term.clone());
            }
            (Some(term), _)
                if args.is_empty()
                    && COPIES.contains(&&*name)
                    && (name == "clone" || is_compound(term))
                    && !is_overridden =>
            {
                return self.cloned(term.clone(), &call.receiver);
            }
            _ => {}
        }
        let are_scalars = matches!(receiver, Some(Term::Scalar(..) | Term::Array(_, None))) && takes_scalars(&name);
        let are_scalars = are_scalars || (method_named(&name).is_some() && !matches!(receiver, Some(Term::Opaque(_))));
        let terms = [vec![receiver.clone()], self.dependent_arguments(&args, are_scalars)?].concat();
        let is_factored = receiver.as_ref().is_some_and(|term| self.role(term) == Some(Role::Factorisation));
        let of_factors = OF_FACTORISATION.iter().find(|function| is_factored && function.names.contains(&&*name));
        let function = of_factors.or_else(|| method_named(&name)).filter(|function| match &receiver {
            Some(Term::Bool(_)) => function.parameters[0] == "condition",
            Some(Term::Scalar(..)) => function.kind == Kind::Sign && self.shared_names().has_signs,
            Some(Term::Integer(_)) => function.parameters[0] == "i",
            Some(Term::Struct(ty, _)) => ty.matrix.is_some() && !is_overridden,
            // As a statement, it can only be the type's own method, which changes its receiver.
            Some(Term::Array(_, Some(Origin { shaped: Some(_), .. })))
                if hint.is_unit() && located.as_ref().is_some_and(|it| it.place.is_some()) =>
            {
                false
            }
            Some(term) => is_compound(term) && function.parameters[0] != "i",
            None => false,
        });
        match (function, &receiver) {
            (Some(function), _) => {
                receiver.iter().for_each(|term| self.warn_of_own_method(term, &call.method));
                self.builtin(function, &[vec![&*call.receiver], args].concat(), terms, (call, &call.method, true), hint)
            }
            (None, Some(term @ Term::Array(_, None)))
                if !(takes_scalars(&name) && term.measure().0 <= 3) && name != "into" =>
            {
                let names: Vec<_> = FUNCTIONS
                    .iter()
                    .filter(|it| it.kind != Kind::Method)
                    .map(|it| format!("`{}`", it.names[0]))
                    .collect();
                fail(
                    &call.method,
                    format!(
                        "{} has no method `{name}` in a kernel; the functions are {}",
                        term.describe(),
                        names.join(", ")
                    ),
                )
            }
            (None, Some(term @ (Term::Option(..) | Term::Sequence(..) | Term::Range(..)))) => fail(
                &call.method,
                format!("{} has no method `{name}` in a kernel; use `?`, `if let` or `for`", term.describe()),
            ),
            _ => self.foreign_method(call, located, &terms, hint),
        }
    }

    pub fn closure(&mut self, closure: &ExprClosure) -> Outcome {
        let names = identifiers(closure.body.to_token_stream());
        self.spend(names.len(), closure)?;
        let mut captured: Vec<Binding> = Vec::new();
        for name in &names {
            captured.extend(
                self.names
                    .scope
                    .get(name)?
                    .filter(|binding| captured.iter().all(|known| known.name != binding.name))
                    .cloned(),
            );
        }
        let captured = if closure.capture.is_some() { self.moved_in(&captured, closure)? } else { captured.into() };
        Ok(Term::Closure(Rc::new(closure.clone()), captured))
    }

    /// Calls a closure, a function of the module, or a function that passes through.
    pub fn apply_function(&mut self, callee: &Term, args: Vec<Term>, hint: &Ty, at: At) -> Outcome {
        match callee {
            Term::Closure(closure, _) if closure.inputs.len() != args.len() => {
                fail(at, format!("this closure takes {} arguments, and is given {}", closure.inputs.len(), args.len()))
            }
            Term::Closure(closure, captured) => self.in_scope(captured, |e| {
                let mut frame = e.frame.inner();
                frame.result = if let ReturnType::Type(_, ty) = &closure.output { e.resolve(ty)? } else { Ty::Any };
                let (ty, is_stated) = (frame.result.clone(), matches!(closure.output, ReturnType::Type(..)));
                e.body(frame, at, |e| {
                    closure.inputs.iter().zip(args).try_for_each(|(pattern, term)| e.bind(pattern, term))?;
                    if is_stated { e.returned(&closure.body, &ty) } else { e.item(&closure.body, hint) }
                })
            }),
            Term::Function(path) => self.inline(path, args.into_iter().map(|term| (term, at)).collect(), at),
            Term::Mutable(place) => {
                self.peek(place, at).and_then(|callee| self.apply_function(&callee, args, hint, at))
            }
            Term::Scalar(value, _) if self.graph.is_guess(*value) => {
                let callee = self.unguessed(callee.clone());
                self.apply_function(&callee, args, hint, at)
            }
            Term::Opaque(opaque) => {
                if let Some(term) = self.named_scalar_function(&opaque.tokens, &args)? {
                    return Ok(term);
                }
                let is_known = syn::parse2(opaque.tokens.clone())
                    .is_ok_and(|it| purity::is_known_function(&it, &self.kernel.signature.scalar));
                let function = self.emit(callee, at)?;
                let parts = args.into_iter().map(|term| self.emit_moved(term, at)).collect::<Outcome<Vec<_>>>()?;
                self.result(
                    &quote!((#function)(#(#parts),*)),
                    hint,
                    if is_known { Action::KnownCall } else { Action::Call },
                    false,
                    at,
                )
            }
            _ => fail(at, format!("this is {}, not a function; multiply with `*`", callee.describe())),
        }
    }

    /// Runs `run` where only these variables are known.
    pub fn in_scope(&mut self, bindings: &[Binding], run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let mut scope = Scope::default();
        bindings.iter().for_each(|binding| scope.insert(binding.clone()));
        let outer = std::mem::replace(&mut self.names.scope, scope);
        let outcome = run(self);
        self.names.scope = outer;
        outcome
    }

    /// Whether a receiver is a `&mut`, and not the variable itself.
    fn is_mutable_reference(&self, receiver: &Expr) -> bool {
        match bare_expr(receiver) {
            Expr::Reference(it) => it.mutability.is_some(),
            other => matches!(self.variable(&text(other)), Some(Term::Mutable(_))),
        }
    }

    /// The path of the module's function that a call on this type is to.
    fn method_of(&mut self, ty: &Ty, call: &ExprMethodCall) -> Option<Path> {
        let Ty::Struct(ty) = ty else { return None };
        let (owner, method, generics) = (with_turbofish(&ty.ty), &call.method, self.generic_arguments(&call.turbofish));
        syn::parse2(quote!(#owner::#method #generics)).ok().filter(|path| self.kernel.module.callee_key(path).is_some())
    }
}
