//! The methods, operators and conversions of a library's values.

use super::overloads::{Given, Overload, Owner};
use super::patterns::Fit;
use crate::kernel::evaluate::mathematics::{Role, method_named};
use crate::kernel::evaluate::places::{Located, columns_of, is_place};
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::{Family, Key, Passing, Stem, Ty};
use crate::kernel::whole_numbers::lists;
use crate::syntax::bare_place;
use syn::{BinOp, Expr, ExprMethodCall};

/// The entries that a name like `zyx` picks from a value of this type.
fn swizzle(name: &str, key: Key) -> Option<Vec<usize>> {
    let letters = match key.stem {
        Stem::Vec | Stem::VecA => "xyzw",
        Stem::Matrix | Stem::Point if key.sizes[1] == 1 => "xyz",
        _ => return None,
    };
    let axes = name.chars().map(|letter| letters.find(letter).filter(|&axis| axis < key.sizes[0]));
    axes.collect::<Option<Vec<_>>>().filter(|axes| (2..=letters.len()).contains(&axes.len()))
}

impl Evaluator<'_> {
    /// `None` if the receiver's library has no method of this name.
    pub fn library_method(
        &mut self,
        call: &ExprMethodCall,
        located: &Located,
        receiver: &Term,
        hint: &Ty,
    ) -> Outcome<Option<Term>> {
        let (name, exprs, at) = (call.method.to_string(), Vec::from_iter(&call.args), &*call.receiver);
        if name == "into" && exprs.is_empty() {
            return self.converted(receiver, hint, &call.method);
        }
        let Some(key) = self.key_of(receiver).filter(|_| self.role(receiver) != Some(Role::Factorisation)) else {
            return Ok(None);
        };
        if let Some(axes) = swizzle(&name, key).filter(|_| exprs.is_empty()) {
            return self.swizzled(receiver, &axes, at).map(Some);
        }
        if let (Stem::Turn, Expr::Unary(inner), true) = (key.stem, bare_place(at), lists("ln powf", &name))
            && !self.names_reference(&inner.expr)
        {
            return fail(at, "a macro cannot see whether this is a `Unit`; remove the `*`, or write `into_inner()`");
        }
        let mut overloads = self.overloads(&Owner::Known(key), &name)?;
        overloads.retain(|it| it.definition.is_method);
        let overloads = self.narrowed(overloads, exprs.len() + 1, call.turbofish.as_ref())?;
        let Some(first) = overloads.first() else { return self.through_unit(call, receiver, hint) };
        let changes = first.definition.parameters[0].2 == Passing::Mutable;
        let place = match changes {
            true if located.place.is_none() && !is_place(bare_place(at)) => Some(self.temporary(receiver.clone())),
            true => Some(self.changeable(located.clone(), at)?),
            false => None,
        };
        let Given { values, passed } = self.given(&overloads, 1, &exprs)?;
        let args = [vec![place.clone().map_or(receiver.clone(), Term::mutable)], values].concat();
        // A `&` to a `Unit` serves for one to what it holds.
        let inner = args.iter().enumerate().map(|(k, it)| self.inside_unit(it).filter(|_| k > 0).unwrap_or(it.clone()));
        let inner = Vec::from_iter(inner);
        for args in [args, inner] {
            if let Some(overload) = self.fitting(&overloads, &args, &[Fit::Exact, Fit::Loose], call)? {
                let sites = [at].into_iter().chain(exprs).map(|it| it as At);
                return self.inline_overload(overload, args.into_iter().zip(sites).collect(), &call.method).map(Some);
            }
        }
        if self.is_in_library() {
            return fail(call, format!("these arguments do not fit `{name}`"));
        }
        let located = place.map_or(Ok(receiver.clone().into()), |place| self.located_at(&place, at))?;
        let receiver = self.recalled(located.term.clone(), at)?;
        self.foreign_method(call, Some((located, receiver)), Some(passed), hint).map(Some)
    }

    fn swizzled(&mut self, whole: &Term, axes: &[usize], at: At) -> Outcome {
        if let Term::Struct(_, parts) = whole {
            let Ty::Struct(point) = self.type_of(Key::new(Stem::Point, axes.len())) else {
                return fail(at, "expected a point");
            };
            return Ok(Term::Struct(point, vec![self.swizzled(&parts[0], axes, at)?].into()));
        }
        Ok(Term::array(axes.iter().map(|&axis| whole.parts()[axis].clone())).with_origin(whole.origin()))
    }

    /// What a `Unit` holds.
    pub fn inside_unit(&mut self, term: &Term) -> Option<Term> {
        match self.key_of(term)? {
            Key { stem: Stem::UnitVector, .. } => Some(term.parts()[0].clone()),
            Key { stem: Stem::Turn, sizes: [3, _] } => match self.type_of(Key::new(Stem::Quaternion, 3)) {
                Ty::Struct(quaternion) => Some(Term::Struct(quaternion, term.parts().to_vec().into())),
                _ => None,
            },
            _ => None,
        }
    }

    /// A `Unit` has the methods of what it holds, unless it has its own.
    fn through_unit(&mut self, call: &ExprMethodCall, receiver: &Term, hint: &Ty) -> Outcome<Option<Term>> {
        let name = call.method.to_string();
        let Some((inner, key)) = self.inside_unit(receiver).and_then(|it| Some((it.clone(), self.key_of(&it)?))) else {
            return Ok(None);
        };
        let is_of_vectors =
            key.stem.is_array() && (method_named(&name).is_some() || lists("clone_owned into_owned", &name));
        if !is_of_vectors && swizzle(&name, key).is_none() && self.overloads(&Owner::Known(key), &name)?.is_empty() {
            return Ok(None);
        }
        self.method_at(call, inner.into(), hint).map(Some)
    }

    /// What `into` or `from` gives, if the library has that conversion.
    pub(super) fn converted(&mut self, term: &Term, ty: &Ty, at: At) -> Outcome<Option<Term>> {
        let (source, target) = (self.key_of(term), ty.key().filter(|key| self.knows(key.stem.family())));
        if source.is_some() && source == target {
            return Ok(Some(term.clone()));
        }
        let mut overloads = target.map_or(Ok(Vec::new()), |key| self.overloads(&Owner::Known(key), "from"))?;
        for overload in source.map_or(Ok(Vec::new()), |key| self.overloads(&Owner::Known(key), "into"))? {
            let result = self.type_in(&overload.definition.result, &overload.instance);
            overloads.extend(
                result.is_some_and(|it| it.key() == ty.key() && it.describe() == ty.describe()).then_some(overload),
            );
        }
        self.with_overloads(&overloads, vec![(term.clone(), at)], &[Fit::Exact], at)
    }

    fn with_overloads(
        &mut self,
        overloads: &[Overload],
        args: Vec<(Term, At)>,
        fits: &[Fit],
        at: At,
    ) -> Outcome<Option<Term>> {
        let overload = self.fitting(overloads, &Vec::from_iter(args.iter().map(|it| it.0.clone())), fits, at)?;
        overload.map(|overload| self.inline_overload(overload, args, at)).transpose()
    }

    /// Whether it is a library's quaternion, pose or the like.
    pub fn is_library_struct(&self, term: &Term) -> bool {
        matches!(term, Term::Struct(ty, _) if ty.key().is_some())
    }

    /// An operator on such a value, by the name of its method.
    pub fn library_operator(&mut self, name: &str, args: Vec<(Term, At)>, at: At) -> Outcome<Option<Term>> {
        let owner = match (&args[0].0, self.key_of(&args[0].0)) {
            (_, Some(key)) => Owner::Known(key),
            (term @ Term::Scalar(..), _) if !self.is_unseen(term) => Owner::Scalar,
            // An array serves for one of nalgebra's matrices.
            (term @ Term::Array(rows, None), _) if self.knows(Family::Nalgebra) => {
                Owner::Known(Key { stem: Stem::Matrix, sizes: [rows.len(), columns_of(term).max(1)] })
            }
            _ => return Ok(None),
        };
        let overloads = self.overloads(&owner, name)?;
        self.with_overloads(&overloads, args, &[Fit::Exact, Fit::Loose], at)
    }

    /// What the library lacks is left to Rust, unless each side serves as a vector or a matrix.
    pub fn library_arithmetic(
        &mut self,
        operator: &BinOp,
        [(a, left), (b, right)]: [(&Term, At); 2],
    ) -> Outcome<Option<Term>> {
        let name = match operator {
            _ if !self.is_library_struct(a) && !self.is_library_struct(b) => return Ok(None),
            BinOp::Add(_) => "add",
            BinOp::Sub(_) => "sub",
            BinOp::Mul(_) => "mul",
            BinOp::Div(_) => "div",
            _ => "",
        };
        if let Some(term) = self.library_operator(name, vec![(a.clone(), left), (b.clone(), right)], operator)? {
            return Ok(Some(term));
        }
        // A kernel cannot always tell `*q` from `q`.
        let inner = [a, b].map(|it| self.inside_unit(it).filter(|_| !it.is_wrapped_matrix()));
        if inner.iter().any(Option::is_some) && !self.is_unseen(a) && !self.is_unseen(b) {
            let [first, second] = inner;
            let args = vec![(first.unwrap_or(a.clone()), left), (second.unwrap_or(b.clone()), right)];
            if let Some(term) = self.library_operator(name, args, operator)? {
                return Ok(Some(term));
            }
        }
        let is_operand = |it: &Term| {
            !self.is_unseen(it) && (matches!(it, Term::Scalar(..) | Term::Array(..)) || it.is_wrapped_matrix())
        };
        if is_operand(a) && is_operand(b) {
            return Ok(None);
        }
        let (a, b) = (self.unguessed(a.clone()), self.unguessed(b.clone()));
        self.plain_operation(operator, [(&a, left), (&b, right)]).map(Some)
    }
}
