//! Evaluates a kernel for `sum`: its result is an array of terms, in which a `None` has left zeros.

use crate::graph::{External, Value};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::totals::{Total, without_options};
use crate::kernel::types::{Layout, Stem, Ty};
use crate::syntax::text;
use crate::tree::Tree;
use std::collections::HashMap;
use syn::{ItemFn, ReturnType};

/// The same type with no `Option`. It counts those that it removes.
fn of_total(ty: &Ty, count: &mut usize) -> Ty {
    match ty {
        Ty::Option(contents) => {
            *count += 1;
            of_total(contents, count)
        }
        Ty::Array(item, length) => Ty::array(of_total(item, count), *length),
        Ty::Tuple(items) => Ty::Tuple(items.iter().map(|item| of_total(item, count)).collect()),
        _ => ty.clone(),
    }
}

/// Why a type's values cannot be added, and what to write.
fn objection(ty: &Ty, scalar: &str) -> Option<String> {
    let is_closed = |stem| !matches!(stem, Stem::Turn | Stem::Rotation | Stem::Isometry | Stem::UnitVector);
    match ty {
        Ty::Any | Ty::Scalar | Ty::Shaped(_) => None,
        Ty::Array(item, _) => objection(item, scalar),
        Ty::Tuple(items) => items.iter().find_map(|item| objection(item, scalar)),
        Ty::Struct(it) if it.key().is_some_and(|key| !is_closed(key.stem)) => {
            Some(format!("a total of `{}`s would not be one; give its vector or matrix", it.name))
        }
        Ty::Struct(it) if it.layout != Layout::Result => it.fields.iter().find_map(|(_, ty)| objection(ty, scalar)),
        Ty::Option(_) => {
            Some("a field of a total cannot be an `Option`; give zeros in it, or an `Option` of the whole".into())
        }
        Ty::Bool | Ty::Integer(_) => {
            Some(format!("a sum adds only `{scalar}`s, and this has {}; count in that, with `1.0`", ty.describe()))
        }
        _ => Some(format!(
            "a sum cannot add {}; give scalars, vectors, matrices, tuples or structs of a `#[kernel]` module, or an `Option` of those. \
             A quaternion needs the option `glam` or `nalgebra`",
            ty.describe()
        )),
    }
}

impl Evaluator<'_> {
    /// The expression that gives an item's terms, and its arguments.
    pub fn summed(&mut self, function: &ItemFn, at: At) -> Outcome<(External, Vec<Tree<Value>>)> {
        let (signature, [mut options, mut written_options]) = (self.kernel.signature, [0; 2]);
        let (result, scalar, ty) = (&signature.result, &signature.scalar.ty, of_total(&signature.result, &mut options));
        let ReturnType::Type(_, written) = &function.sig.output else {
            return fail(
                &function.sig.ident,
                "a sum is the total of the results, and this has none; return what is to be added",
            );
        };
        if let Some(objection) = objection(&ty, &text(scalar)) {
            return fail(written, objection);
        }
        let term = self.body(self.frame.inner(), at, |e| {
            e.block(&function.block, result).and_then(|it| e.conform(it, result, at))
        })?;
        let term = self.or_zeros(Some(term), result, at)?;
        let (finish, args) = self.expression_of(&term, at)?;
        let (mut terms, mut places) = (Vec::new(), HashMap::new());
        let mut place = |&value: &Value| {
            let new = || {
                terms.push(value);
                terms.len() - 1
            };
            (!value.is_zero()).then(|| *places.entry(value).or_insert_with(new))
        };
        let args = args.iter().map(|arg| arg.map(&mut place)).collect();
        without_options(written, &mut written_options);
        let ty = (written_options != options).then(|| ty.tokens(scalar));
        self.total = Some(Total { finish, args, count: terms.len(), ty });
        let terms = self.hole(Tree::vector(terms.clone()), &Ty::array(Ty::Scalar, terms.len()), at);
        Ok(self.ending(terms))
    }

    fn expression_of(&mut self, term: &Term, at: At) -> Outcome<(External, Vec<Tree<Value>>)> {
        self.emit(term, at).map(|tokens| self.ending(tokens))
    }

    /// The term with zeros for each `None`, and for all of it if there is no term.
    fn or_zeros(&mut self, term: Option<Term>, ty: &Ty, at: At) -> Outcome {
        let term = term.map(|term| self.recalled(term, at)).transpose()?;
        let part = |index: usize| term.as_ref().and_then(|it| it.parts().get(index).cloned());
        match (ty, &term) {
            (Ty::Option(inner), Some(option)) => {
                let (is_some, contents) = self.as_option(option.clone(), inner, at)?;
                self.choose(is_some, at, |e, truth| e.or_zeros(contents.clone().filter(|_| truth), inner, at))
            }
            (Ty::Option(inner), None) => self.or_zeros(None, inner, at),
            (Ty::Array(item, length), _) => {
                self.each(0..*length, |e, k| e.or_zeros(part(k), item, at)).map(Term::array)
            }
            (Ty::Tuple(items), _) => {
                self.each(0..items.len(), |e, k| e.or_zeros(part(k), &items[k], at)).map(Term::tuple)
            }
            (Ty::Struct(it), _) if it.layout == Layout::Fields => {
                let parts = self.each(0..it.fields.len(), |e, k| e.or_zeros(part(k), &it.fields[k].1, at))?;
                Ok(Term::Struct(it.clone(), parts.into()))
            }
            (_, Some(term)) => self.conform(term.clone(), ty, at),
            (_, None) => Ok(Self::filled(ty, &mut std::iter::repeat(Value::ZERO))),
        }
    }
}
