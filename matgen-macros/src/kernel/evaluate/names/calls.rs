//! Calls: to the language's functions, to closures and the module's functions, which are inlined,
//! and to anything else.

use super::{Binding, Scope};
use crate::kernel::evaluate::mathematics::{Arguments, FUNCTIONS, Function, Kind, function_named, method_named};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::Ty;
use crate::kernel::whole_numbers::takes_scalars;
use crate::syntax::{bare_expr, identifiers, text};
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::{Expr, ExprCall, ExprClosure, ExprMethodCall, ReturnType};

/// Methods that change nothing about a value of the kernel's.
const COPIES: [&str; 6] = ["clone", "copied", "cloned", "to_owned", "into_owned", "clone_owned"];

/// Whether only a function of the language could take it.
fn is_compound(term: &Term) -> bool {
    !matches!(term, Term::Scalar(_) | Term::Integer(_) | Term::Bool(_) | Term::Opaque(_))
}

impl Evaluator<'_> {
    pub fn call(&mut self, call: &ExprCall, hint: &Ty) -> Outcome {
        let (exprs, function): (Vec<&Expr>, _) = (call.args.iter().collect(), function_named(&call.func));
        // A variable may share its name with a function, as in `let det = det(m);`.
        let callee = match bare_expr(&call.func) {
            Expr::Path(path) if function.is_some() && !self.kernel.module.defines(&path.path) => {
                self.variable(&text(path)).filter(|term| matches!(term, Term::Closure(..) | Term::Function(_)))
            }
            _ if self.is_independent(&call.func) => None,
            _ => Some(self.value(&call.func)?),
        };
        match callee {
            Some(Term::Function(key)) => return self.module_call(&key, None, &exprs, call),
            Some(callee) => {
                let args = self.each(&exprs, |e, arg| e.expr(arg, &Ty::Any))?;
                return self.apply_function(&callee, args, hint, &call.func);
            }
            None => {}
        }
        let terms = self.dependent_arguments(&exprs)?;
        match function {
            Some(function) if function.kind == Kind::Sign && !self.shared_names().has_signs => {
                self.foreign_call(call, &terms, hint)
            }
            Some(function)
                if matches!(function.kind, Kind::Reserved | Kind::Sign)
                    || terms.iter().flatten().any(is_compound)
                    || exprs.iter().any(|expr| self.shared_names().is_claimed_by(expr)) =>
            {
                self.builtin(function, &exprs, terms, (call, &call.func), hint)
            }
            _ => self.foreign_call(call, &terms, hint),
        }
    }

    fn variable(&self, name: &str) -> Option<Term> {
        Some(self.places.slots.get(self.names.scope.latest(name)?.slot?).clone())
    }

    /// `at` is the whole call, and its name.
    fn builtin(
        &mut self,
        function: &Function,
        exprs: &[&Expr],
        terms: Vec<Option<Term>>,
        (call, name): (At, At),
        hint: &Ty,
    ) -> Outcome {
        if !function.takes(exprs.len()) {
            return fail(call, format!("wrong number of arguments; write `{}`", function.usage()));
        }
        let terms = self.each(exprs.iter().zip(terms), |e, (expr, term)| match term {
            Some(term) => e.referent(term, expr),
            None if e.is_foreign(expr) => e.base(expr),
            None => e.value(expr),
        })?;
        (function.rule)(self, &Arguments { terms, exprs, call, name, hint })
    }

    pub fn method_call(&mut self, call: &ExprMethodCall, hint: &Ty) -> Outcome {
        let (name, args): (_, Vec<&Expr>) = (call.method.to_string(), call.args.iter().collect());
        if name == "iter_mut" && args.is_empty() {
            let place = Term::Mutable(Rc::new(self.place(&call.receiver)?));
            return self.items(place, &call.receiver).map(Term::sequence);
        }
        let is_literal =
            self.is_independent(&call.receiver) && crate::kernel::whole_numbers::has_whole_number(&call.receiver);
        let receiver = if is_literal { None } else { Some(self.base(&call.receiver)?) };
        match &receiver {
            Some(Term::Struct(ty, _)) if self.kernel.module.callee(&format!("{}::{name}", ty.name)).is_some() => {
                return self.module_call(
                    &format!("{}::{name}", ty.name),
                    receiver.map(|term| (&*call.receiver, term)),
                    &args,
                    call,
                );
            }
            Some(term)
                if args.is_empty()
                    && COPIES.contains(&&*name)
                    && (name == "clone" || is_compound(term))
                    && !matches!(term, Term::Opaque(_)) =>
            {
                return Ok(term.clone());
            }
            _ => {}
        }
        let terms = [vec![receiver.clone()], self.dependent_arguments(&args)?].concat();
        let function = method_named(&name).filter(|function| match &receiver {
            Some(Term::Bool(_)) => function.parameters[0] == "condition",
            Some(Term::Scalar(_)) => function.kind == Kind::Sign && self.shared_names().has_signs,
            Some(Term::Integer(_)) => function.parameters[0] == "i",
            Some(Term::Struct(ty, _)) => ty.matrix.is_some(),
            Some(term) => is_compound(term) && function.parameters[0] != "i",
            None => false,
        });
        match (function, &receiver) {
            (Some(function), _) => {
                self.builtin(function, &[vec![&*call.receiver], args].concat(), terms, (call, &call.method), hint)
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
            (None, Some(term @ (Term::Option(..) | Term::Sequence(_) | Term::Range(..)))) => fail(
                &call.method,
                format!("{} has no method `{name}` in a kernel; use `?`, `if let` or `for`", term.describe()),
            ),
            _ => self.foreign_method(call, &terms, hint),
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
        if closure.capture.is_some() {
            for binding in &mut captured {
                binding.slot = binding.slot.map(|slot| self.places.slots.add(self.places.slots.get(slot).clone()));
            }
        }
        Ok(Term::Closure(Rc::new(closure.clone()), captured.into()))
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
                    if is_stated { e.typed(&closure.body, &ty) } else { e.value_as(&closure.body, hint) }
                })
            }),
            Term::Function(key) => {
                let callee = self.callee(key, at)?;
                self.inline(key, &callee, args.into_iter().map(|term| (term, at)).collect(), at)
            }
            Term::Opaque(opaque) => {
                if let Some(term) = self.named_scalar_function(&opaque.tokens, &args)? {
                    return Ok(term);
                }
                let parts = [vec![callee.clone()], args]
                    .concat()
                    .iter()
                    .map(|term| self.emit(term, at))
                    .collect::<Outcome<Vec<_>>>()?;
                let (function, parts) = (&parts[0], &parts[1..]);
                self.read(&quote!(#function(#(#parts),*)), hint, true, at)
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
