//! Calls: to the language's functions, to closures and the module's functions, which are inlined,
//! and to anything else.

use super::{Binding, Scope};
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::mathematics::{Arguments, Function, Kind, function_named};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::purity;
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::{has_whole_number, lists};
use crate::syntax::{bare_expr, identifiers, named_by_formats, text, warning};
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::spanned::Spanned;
use syn::{Expr, ExprCall, ExprClosure, ExprPath, Ident, ReturnType};

/// Whether only a function of the language could take it.
pub(super) fn is_compound(term: &Term) -> bool {
    !matches!(term, Term::Scalar(..) | Term::Integer(_) | Term::Bool(_) | Term::Opaque(_))
}

impl Evaluator<'_> {
    pub fn call(&mut self, call: &ExprCall, hint: &Ty) -> Outcome {
        if let Some(term) = self.helper_call(call)? {
            return Ok(term);
        }
        let (exprs, function): (Vec<&Expr>, _) = (call.args.iter().collect(), self.function_named(&call.func));
        let callee = match bare_expr(&call.func) {
            Expr::Path(path) if function.is_some() => self.callable_variable(path),
            Expr::Path(path) if path.path.get_ident().is_none() && !self.kernel.module.defines(&path.path) => None,
            _ if self.is_independent(&call.func) => None,
            _ => Some(self.locate_referent(&call.func, true)?.term),
        };
        match callee.map(|callee| self.unguessed(callee)) {
            Some(Term::Function(path)) if !self.is_in_library() => return self.module_call(&path, None, &exprs, call),
            Some(callee @ Term::Opaque(_)) if !self.is_in_library() => return self.opaque_call(&callee, call, hint),
            Some(callee) => {
                let args = self.each(&exprs, |e, arg| e.expr(arg, &Ty::Any))?;
                return self.apply_function(&callee, args, hint, &call.func);
            }
            None => {}
        }
        let are_scalars = function.is_some() || purity::is_known_function(&call.func, &self.kernel.signature.scalar);
        let keeps_type = function.is_some_and(|(it, _)| it.gives_its_argument()) && !hint.is_unit();
        let hints = Vec::from_iter(keeps_type.then(|| hint.clone()));
        let (terms, shared) = (self.hinted_arguments(&exprs, &hints, are_scalars)?, self.shared_names());
        if let [Some(Term::Mutable(a)), Some(Term::Mutable(b))] = &terms[..]
            && lists("mem::swap std::mem::swap core::mem::swap", text(&call.func).trim_start_matches("::"))
            && self.swap([a, b], call)?
        {
            return Ok(Term::unit());
        }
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
            None => {
                if exprs.iter().any(|it| matches!(bare_expr(it), Expr::Closure(_))) && function.is_some() {
                    self.warn_of_missing_function(&call.func);
                }
                self.foreign_call(call, &terms, hint)
            }
        }
    }

    /// A call of a function that the kernel was given. Its arithmetic arguments are the kernel's, as they are for a closure.
    fn opaque_call(&mut self, callee: &Term, call: &ExprCall, hint: &Ty) -> Outcome {
        let exprs: Vec<&Expr> = call.args.iter().collect();
        let (terms, function) = (self.dependent_arguments(&exprs, false)?, self.emit(callee, &call.func)?);
        let parts = self.each(exprs.iter().zip(terms), |e, (expr, term)| {
            let is_plain =
                e.is_foreign(expr) || matches!(bare_expr(expr), Expr::Lit(_) | Expr::Closure(_) | Expr::Reference(_));
            let term =
                if term.is_none() && (has_whole_number(expr) || !is_plain) { Some(e.value(expr)?) } else { term };
            e.argument(expr, term.as_ref())
        })?;
        self.result(&quote!((#function)(#(#parts),*)), hint, Action::Call, false, call)
    }

    pub fn function_named(&self, callee: &Expr) -> Option<(&'static Function, Kind)> {
        function_named(callee, self.kernel.module, self.kernel.krate)
    }

    /// A variable may share its name with a function, as in `let det = det(m);`, unless it is one itself.
    fn callable_variable(&mut self, path: &ExprPath) -> Option<Term> {
        let term = self.variable(&text(path))?;
        let referent = if let Term::Mutable(place) = &term { self.peek(place, path).ok()? } else { term };
        let referent = self.unguessed(referent);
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
    pub(super) fn builtin(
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

    pub fn closure(&mut self, closure: &ExprClosure) -> Outcome {
        let mut names = identifiers(closure.body.to_token_stream());
        let formatted = named_by_formats(closure.body.to_token_stream());
        names.extend(formatted.iter().filter_map(|name| Some(self.names.scope.latest(name)?.name.clone())));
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
        Ok(Term::Closure(Rc::new(closure.clone()), captured, self.library.home.clone()))
    }

    /// Calls a closure, a function of the module, or a function that passes through.
    pub fn apply_function(&mut self, callee: &Term, args: Vec<Term>, hint: &Ty, at: At) -> Outcome {
        let home = if let Term::Closure(.., home) = callee { home.clone() } else { None };
        self.at_home(home, |e| e.apply_at_home(callee, args, hint, at))
    }

    fn apply_at_home(&mut self, callee: &Term, args: Vec<Term>, hint: &Ty, at: At) -> Outcome {
        match callee {
            Term::Closure(closure, ..) if closure.inputs.len() != args.len() => {
                fail(at, format!("this closure takes {} arguments, and is given {}", closure.inputs.len(), args.len()))
            }
            Term::Closure(closure, captured, _) => self.in_scope(captured, |e| {
                let mut frame = e.frame.inner();
                frame.result = if let ReturnType::Type(_, ty) = &closure.output { e.resolve(ty)? } else { Ty::Any };
                let (ty, is_stated) = (frame.result.clone(), matches!(closure.output, ReturnType::Type(..)));
                e.body(frame, at, |e| {
                    closure.inputs.iter().zip(args).try_for_each(|(pattern, term)| {
                        let term = if matches!(pattern, syn::Pat::Type(_)) { e.moved(term, pattern)? } else { term };
                        e.bind(pattern, term)
                    })?;
                    closure.inputs.iter().for_each(|it| e.note_closure_parameter(it));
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
                if let Ok(path @ Expr::Path(_)) = &syn::parse2(opaque.tokens.clone())
                    && let Some((function, Kind::Reserved)) =
                        self.function_named(path).filter(|_| text(path).contains("::"))
                {
                    let exprs = vec![path; args.len()];
                    return self.builtin(function, &exprs, args.into_iter().map(Some).collect(), (at, at, false), hint);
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
}
