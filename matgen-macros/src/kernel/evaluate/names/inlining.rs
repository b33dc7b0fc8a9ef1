//! The functions and constants of the kernel's module.

use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::places::Located;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail};
use crate::kernel::items::Callee;
use crate::kernel::types::{Parameter, Passing, Signature, Ty};
use crate::kernel::{declarations, generics, sizes};
use crate::syntax::{bare_expr, mentions, same_type, text};
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::{Expr, ExprPath, Path};

impl Evaluator<'_> {
    /// Runs `run` as the module's item `key`, which may not reach itself.
    fn in_item(&mut self, key: &str, at: At, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if self.names.callers.iter().any(|caller| caller == key) {
            return fail(
                at,
                format!(
                    "`{key}` reaches itself, and a kernel cannot inline that; write a `for` loop, or add `#[kernel(skip)]`"
                ),
            );
        }
        self.names.callers.push(key.into());
        let outcome = self.in_scope(&[], run);
        self.names.callers.pop();
        outcome
    }

    /// Runs `run` as if no item were being evaluated, so that it may reach any.
    pub fn with_no_callers(&mut self, run: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let callers = std::mem::take(&mut self.names.callers);
        let outcome = run(self);
        self.names.callers = callers;
        outcome
    }

    /// A constant or a function of the module, by its path.
    pub fn module_item(&mut self, path: &ExprPath) -> Outcome {
        let (key, tokens, at) =
            (&declarations::key(&path.path), self.plain_rust(&Expr::Path(path.clone())), path as At);
        match (self.kernel.module.declarations.integer(key), self.kernel.module.declarations.constant(key)) {
            (Some(value), Some((ty, _))) if same_type(ty, &self.kernel.signature.scalar.ty) => {
                Ok(Term::scalar(self.graph.constant(value.value)))
            }
            (Some(value), _) => Ok(Term::Integer(value)),
            (_, Some((written, expr))) => match self.resolve(written)? {
                // Only what is written out can fold. The rest is read from the constant itself.
                Ty::Scalar | Ty::Array(..) | Ty::Tuple(_) | Ty::Bool | Ty::Shaped(_) | Ty::Struct(_)
                    if is_written_out(expr) =>
                {
                    self.in_item(key, at, |e| e.constant(written, expr))
                }
                ty @ (Ty::Opaque(_) | Ty::Integer(_)) => Ok(Term::opaque(tokens, ty)),
                ty => self.read(&tokens, &ty, Action::Read, at),
            },
            _ if self.kernel.module.callee_key(&path.path).is_some() => {
                Ok(Term::Function(Rc::new(syn::parse2(tokens)?)))
            }
            _ => Ok(Term::opaque(tokens, Ty::Any)),
        }
    }

    /// A function of the module, with the generic arguments that its path and these terms show. Its scalar is
    /// otherwise this kernel's.
    pub fn callee(&mut self, path: &Path, terms: &[Term], at: At) -> Outcome<Rc<Callee>> {
        let (module, scalar) = (self.kernel.module, &self.kernel.signature.scalar.ty);
        let key = module.callee_key(path).ok_or(Stop::Reported)?;
        let callee = module.callee(&key).ok_or(Stop::Reported)?;
        let signature = callee.signature.as_ref().ok_or(Stop::Reported)?;
        let mut arguments = generics::Arguments::new(&callee.function, path);
        for (parameter, term) in signature.parameters.iter().zip(terms).filter(|(it, _)| it.ty.has_opaque()) {
            let ty = self.referent_type(term, at)?;
            if let (false, Ok(wanted), Ok(actual)) = (
                matches!(ty, Ty::Any),
                syn::parse2(parameter.ty.tokens(&signature.scalar.ty)),
                syn::parse2(ty.tokens(scalar)),
            ) {
                arguments.match_types(&wanted, &actual);
            }
        }
        if signature.is_generic {
            arguments.match_types(&signature.scalar.ty, scalar);
        }
        if !callee.function.options.sizes.is_empty() && !self.find_sizes(callee, terms, &mut arguments, at)? {
            return Ok(Rc::new(of_any_size(callee)));
        }
        let instance = format!(
            "{key} {}",
            arguments.pairs.iter().map(|(name, value)| format!("{name}={value} ")).collect::<String>()
        );
        if let Some(known) = self.names.instances.get(&instance) {
            return Ok(known.clone());
        }
        let instantiated = if arguments.pairs.is_empty() {
            Some(callee.clone())
        } else {
            module.instantiate(callee, &arguments.pairs)
        };
        let Some(mut callee) = instantiated else {
            return fail(at, format!("`{key}` cannot be read with this kernel's scalar"));
        };
        // Only rustc can find the other arguments, so a body that names one is called, and not inlined.
        if mentions(callee.function.item.block.to_token_stream(), &arguments.unknown()) {
            callee.function.options.skip = Some(path.clone());
        }
        Ok(self.names.instances.entry(instance).or_insert(Rc::new(callee)).clone())
    }

    /// Adds the combination of a function's sizes that the arguments fit. `false` if there is not just one.
    fn find_sizes(
        &mut self,
        callee: &Callee,
        terms: &[Term],
        arguments: &mut generics::Arguments,
        at: At,
    ) -> Outcome<bool> {
        let types = self.each(terms, |e, term| e.referent_type(term, at))?;
        let is_open = |name: &str| arguments.pairs.iter().all(|(known, _)| known != name);
        let mut fitting = Vec::new();
        for mut sizes in sizes::combinations(&callee.function).map_err(|_| Stop::Reported)? {
            sizes.retain(|(name, _)| is_open(name));
            let pairs = [arguments.pairs.clone(), sizes].concat();
            let signature = self.kernel.module.instantiate(callee, &pairs).and_then(|it| it.signature);
            let fits = |(wanted, ty): (&Parameter, &Ty)| {
                matches!(ty, Ty::Any) || wanted.ty.has_opaque() || wanted.ty.has_sizes_of(ty)
            };
            if signature.is_some_and(|it| it.parameters.iter().zip(&types).all(fits))
                && !fitting.iter().any(|it: &Vec<_>| format!("{it:?}") == format!("{pairs:?}"))
            {
                fitting.push(pairs);
            }
        }
        let is_found = fitting.len() == 1;
        arguments.pairs = if is_found { fitting.remove(0) } else { std::mem::take(&mut arguments.pairs) };
        Ok(is_found)
    }

    fn referent_type(&mut self, term: &Term, at: At) -> Outcome<Ty> {
        if let Term::Mutable(place) = term { self.peek(place, at).map(|term| term.ty()) } else { Ok(term.ty()) }
    }

    pub fn module_call(&mut self, path: &Path, receiver: Option<(&Expr, Located)>, exprs: &[&Expr], at: At) -> Outcome {
        let callee = self.callee(path, &[], at)?;
        let parameters = &callee.signature.as_ref().ok_or(Stop::Reported)?.parameters;
        let mut args: Vec<(Term, At)> = Vec::new();
        let is_inlined = self.inlines(&callee);
        if let Some((expr, located)) = receiver {
            let term = match parameters.first().map_or(Passing::Value, |it| it.passing) {
                Passing::Mutable => Term::mutable(self.changeable(located, expr)?),
                Passing::Shared if is_inlined => self.borrowed(located.term, expr)?,
                Passing::Shared => self.share(located, expr)?,
                Passing::Value => self.loaded(located.term, expr)?,
            };
            args.push((term, expr));
        }
        let (given, scalar) = (args.len(), &self.kernel.signature.scalar.ty);
        let has_our_scalar = callee.signature.as_ref().is_some_and(|it| same_type(&it.scalar.ty, scalar));
        let terms = self.each(exprs.iter().enumerate(), |e, (index, expr)| {
            match parameters.get(given + index).map(|it| &it.ty) {
                Some(Ty::Integer(_)) if !e.is_foreign(expr) => e.index_term(expr),
                Some(Ty::Opaque(_)) if e.is_independent(expr) => Ok(e.plain_operand(expr, &Ty::Any)),
                Some(_) if !is_inlined && e.is_independent(expr) && (e.is_foreign(expr) || !has_our_scalar) => {
                    Ok(e.plain_operand(expr, &Ty::Any))
                }
                Some(_) if !is_inlined && matches!(bare_expr(expr), Expr::Reference(_)) && !e.is_independent(expr) => {
                    Ok(e.dependent_arguments(&[expr], false)?.remove(0).ok_or(Stop::Reported)?)
                }
                ty => e.expr(expr, ty.unwrap_or(&Ty::Any)),
            }
        })?;
        args.extend(terms.into_iter().zip(exprs).map(|(term, expr)| (term, *expr as At)));
        self.inline(path, args, at)
    }

    fn inlines(&self, Callee { function, signature }: &Callee) -> bool {
        function.options.skip.is_none()
            && signature.as_ref().is_some_and(|it| same_type(&it.scalar.ty, &self.kernel.signature.scalar.ty))
    }

    pub fn inline(&mut self, path: &Path, args: Vec<(Term, At)>, at: At) -> Outcome {
        let terms: Vec<Term> = args.iter().map(|(term, _)| term.clone()).collect();
        let (key, callee) =
            (&self.kernel.module.callee_key(path).ok_or(Stop::Reported)?, &*self.callee(path, &terms, at)?);
        let signature = callee.signature.as_ref().ok_or(Stop::Reported)?;
        if args.len() != signature.parameters.len() {
            return fail(
                at,
                format!("`{key}` takes {} arguments, and is given {}", signature.parameters.len(), args.len()),
            );
        }
        let has_our_scalar = same_type(&signature.scalar.ty, &self.kernel.signature.scalar.ty);
        let terms = self.each(args.into_iter().zip(&signature.parameters), |e, ((term, at), parameter)| {
            let term = match (&term, parameter.passing) {
                (Term::Closure(..) | Term::Function(_), Passing::Value | Passing::Shared) if e.inlines(callee) => {
                    return Ok(term);
                }
                (Term::Mutable(_), Passing::Mutable) if !e.inlines(callee) => return Ok(term),
                (Term::Mutable(_) | Term::Opaque(_), Passing::Mutable) => return e.reborrowed(term, &parameter.ty, at),
                (_, Passing::Mutable) => {
                    return fail(at, format!("`{key}` changes this argument; write `&mut` before it"));
                }
                (Term::Mutable(place), Passing::Shared) => e.peek(place, at).and_then(|term| e.borrowed(term, at))?,
                (Term::Opaque(it), Passing::Shared) if it.is_reference && !e.inlines(callee) => return Ok(term),
                (Term::Opaque(_), Passing::Shared) => term,
                (_, Passing::Shared) => e.borrowed(term, at)?,
                _ if has_our_scalar => term,
                _ => e.referent(term, at)?,
            };
            if has_our_scalar { e.conform(term, &parameter.ty, at).map(|it| e.as_declared(key, it)) } else { Ok(term) }
        })?;
        match &callee.function.options.jacobian {
            Some(slopes) if self.graph.differentiates && has_our_scalar => {
                self.with_stated_jacobian([path, slopes], terms, at)
            }
            _ => self.inline_body(path, terms, at),
        }
    }

    /// The term as a parameter or a result of the function `key`. A generic one could be on integers.
    fn as_declared(&self, key: &str, term: Term) -> Term {
        let signature = self.kernel.module.callee(key).and_then(|it| it.signature.as_ref());
        if signature.is_some_and(|it| it.is_generic) { term } else { term.stated() }
    }

    /// A call that stays one.
    fn plain_call(&mut self, path: &Path, key: &str, signature: &Signature, terms: &[Term], at: At) -> Outcome {
        let has_our_scalar = same_type(&signature.scalar.ty, &self.kernel.signature.scalar.ty);
        let parts =
            self.each(terms.iter().zip(&signature.parameters), |e, (term, parameter)| match parameter.passing {
                // The result may borrow it.
                Passing::Shared
                    if signature.result.has_opaque()
                        && !matches!(term, Term::Opaque(_))
                        && e.places.parameter_of(term).is_none() =>
                {
                    let copy = e.emit(term, at).map(|tokens| e.untyped(&tokens, Action::Read))?;
                    e.emit(&copy, at).map(|tokens| quote!(&#tokens))
                }
                Passing::Shared => e.emit_referent(term, at).map(|tokens| quote!(&#tokens)),
                _ => e.emit(term, at),
            })?;
        // The caller cannot name the callee's generic parameters.
        let generics: Vec<_> = self
            .kernel
            .module
            .callee(key)
            .iter()
            .flat_map(|it| it.function.item.sig.generics.type_params())
            .map(|it| &it.ident)
            .collect();
        let is_nameable = !signature.result.has_opaque()
            || !(signature.result.as_reference().is_some()
                || mentions(signature.result.tokens(&signature.scalar.ty), &generics));
        let result =
            if signature.result.is_unit() || (has_our_scalar && is_nameable) { &signature.result } else { &Ty::Any };
        self.result(&quote!(#path(#(#parts),*)), result, Action::Call, true, at)
    }

    /// The terms have the parameters' types already.
    pub fn inline_body(&mut self, path: &Path, terms: Vec<Term>, at: At) -> Outcome {
        let (key, callee) =
            (&self.kernel.module.callee_key(path).ok_or(Stop::Reported)?, &*self.callee(path, &terms, at)?);
        let signature = callee.signature.as_ref().ok_or(Stop::Reported)?;
        if !self.inlines(callee) {
            return self.plain_call(path, key, signature, &terms, at);
        }
        let mut frame = self.frame.inner();
        (frame.result, frame.shapes) = (signature.result.clone(), signature.shapes.clone().into());
        let block = &callee.function.item.block;
        self.in_item(key, at, |e| {
            e.body(frame, at, |e| {
                let changes = terms.iter().any(|term| term.any(&|it| matches!(it, Term::Mutable(_))));
                for (parameter, term) in signature.parameters.iter().zip(terms) {
                    let term = if changes { term } else { e.left_in_place(term, &parameter.pattern) };
                    let term =
                        if parameter.passing == Passing::Value { e.moved(term, &parameter.pattern)? } else { term };
                    e.bind(&parameter.pattern, term)?;
                    e.note_passing(parameter);
                }
                let result = e.block(block, &signature.result)?;
                e.conform(result, &signature.result, block.stmts.last().map_or(at, |last| last))
                    .map(|it| e.as_declared(key, it))
            })
        })
    }
}

/// A function whose sizes only rustc can find. It is called, and not inlined.
fn of_any_size(callee: &Callee) -> Callee {
    let mut callee = callee.clone();
    callee.function.options.skip = Some(syn::parse_quote!(skip));
    for ty in
        callee.signature.iter_mut().flat_map(|it| it.parameters.iter_mut().map(|it| &mut it.ty).chain([&mut it.result]))
    {
        if !matches!(ty, Ty::Scalar | Ty::Bool | Ty::Integer(_)) && !ty.is_unit() {
            *ty = Ty::Any;
        }
    }
    callee
}

/// Whether a constant's value is made of literals, names and arithmetic alone.
fn is_written_out(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Array(it) => it.elems.iter().all(is_written_out),
        Expr::Tuple(it) => it.elems.iter().all(is_written_out),
        Expr::Repeat(it) => is_written_out(&it.expr),
        Expr::Unary(it) => is_written_out(&it.expr),
        Expr::Cast(it) => is_written_out(&it.expr),
        Expr::Binary(it) => {
            crate::kernel::whole_numbers::is_arithmetic(&it.op) && is_written_out(&it.left) && is_written_out(&it.right)
        }
        Expr::Call(it) => {
            ["::new", "::from_cols", "::from_diagonal"].iter().any(|name| text(&it.func).ends_with(name))
                && it.args.iter().all(is_written_out)
        }
        other => matches!(other, Expr::Lit(_) | Expr::Path(_)),
    }
}
