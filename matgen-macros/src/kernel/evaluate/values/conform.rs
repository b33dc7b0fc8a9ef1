//! Gives a value the type that its place asks for, or says why it cannot have it.

use super::{Form, Opaque, Operand, Origin, Storage, Term, Whole};
use crate::graph::Value;
use crate::integer::Integer;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::mathematics::Role;
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::types::{Family, Layout, Stem, Ty};
use crate::scalar::Kind;
use crate::syntax::text;
use quote::{ToTokens, quote};

/// `ty` is the type that is wanted, or a word for any.
fn advice_for_guess(ty: &str) -> String {
    format!(
        "; what passes through is taken for a scalar, unless it is bound with its type, like `let name: {ty} = ...;`"
    )
}

impl Evaluator<'_> {
    /// The term as a value of type `ty`.
    pub fn conform(&mut self, term: Term, ty: &Ty, at: At) -> Outcome {
        match self.try_conform(&term, ty, at)? {
            Some(conformed) => Ok(conformed),
            None => {
                // A description goes by the first row, so look for an odd one.
                if matches!(term, Term::Array(..)) && term.describe() == ty.describe() {
                    self.operand(term.clone(), at)?;
                }
                let scalar = &self.kernel.signature.scalar.ty;
                let advice = match (&term, ty) {
                    (Term::Option(..), Ty::Opaque(name)) if !text(name).contains("Result") && !ty.is_ordering() => {
                        format!(
                            "; write `?` after it, or for an alias of `Option` add `#[kernel(shapes({} = Option<...>))]`",
                            text(name)
                        )
                    }
                    (Term::Option(..), _) => "; write `?` after it, in a kernel that returns an `Option`".into(),
                    (_, Ty::Option(_)) => "; write `Some(...)` around it".into(),
                    (Term::Integer(_), Ty::Scalar) => {
                        format!("; convert it with `as {}`", text(scalar))
                    }
                    (Term::Scalar(..), Ty::Opaque(_)) if self.is_other_float(ty) => {
                        format!("; convert it with `as {}`", text(&ty.tokens(scalar)))
                    }
                    (Term::Scalar(..) | Term::Array(_, None), _) if self.may_have_guessed(&term, ty) => {
                        let wanted = text(&ty.tokens(scalar));
                        advice_for_guess(if wanted == "_" { "i32" } else { &wanted })
                    }
                    (Term::Scalar(..) | Term::Array(..), Ty::Opaque(name)) => {
                        self.advice_for(&Term::opaque(quote!(), Ty::Opaque(name.clone())))
                    }
                    (Term::Array(..), Ty::Array(..) | Ty::Shaped(_)) if self.has_guessed() => advice_for_guess("Type"),
                    (_, Ty::Scalar) if matches!(term, Term::Array(..)) => self.advice_for(&Term::scalar(Value::ZERO)),
                    _ => self.advice_for(&term),
                };
                fail(at, format!("expected {}, found {}{advice}", ty.describe(), self.describe(&term)))
            }
        }
    }

    /// The term as one that can take the place of `old`.
    pub fn conform_like(&mut self, term: Term, old: &Term, at: At) -> Outcome {
        match (&term, old) {
            // `let mut k = 0;` may turn out to be a count.
            (Term::Integer(_), Term::Scalar(_, whole)) if self.as_integer(old).is_some() || *whole != Whole::No => {
                Ok(term)
            }
            (Term::Opaque(it), Term::Scalar(_, Whole::Exact(_)))
                if matches!(it.ty, Ty::Integer(_)) && !self.kernel.signature.scalar.is_integer() =>
            {
                Ok(term)
            }
            (Term::Array(..), Term::Array(_, Some(origin))) => {
                Ok(self.conform(term, &old.ty(), at)?.with_origin(Some(origin)))
            }
            (Term::Opaque(_), Term::Array(_, Some(Origin { shaped: None, .. }))) => {
                let ty = self.key_of(old).map_or_else(|| old.ty(), |key| self.type_of(key));
                self.conform(term, &ty, at)
            }
            _ => self.conform(term, &old.ty(), at),
        }
    }

    fn try_conform(&mut self, term: &Term, ty: &Ty, at: At) -> Outcome<Option<Term>> {
        Ok(self
            .retype(term, ty, at)?
            .map(|conformed| self.with_role(self.role(term).filter(|&it| it == Role::Definite), conformed)))
    }

    fn retype(&mut self, term: &Term, ty: &Ty, at: At) -> Outcome<Option<Term>> {
        let types: Vec<Ty> = match (term, ty) {
            (_, Ty::Any) | (Term::Scalar(..), Ty::Scalar) | (Term::Bool(_), Ty::Bool) => return Ok(Some(term.clone())),
            (&Term::Scalar(value, _), _) if self.graph.is_guess(value) => {
                let opaque = self.opaque_value(value, Ty::Any);
                return self.retype(&opaque, ty, at);
            }
            (Term::Mutable(_), _) if ty.as_reference() == Some(true) => return Ok(Some(term.clone())),
            (Term::Mutable(_), _) => return self.referent(term.clone(), at).and_then(|it| self.retype(&it, ty, at)),
            (Term::Opaque(it), Ty::Integer(_)) if it.storage == Storage::Fixed && it.ty.as_integer_type().is_some() => {
                return Ok(Some(term.clone()));
            }
            (Term::Opaque(_), Ty::Opaque(_)) => return Ok(Some(self.retyped(term, ty))),
            (Term::Scalar(..) | Term::Array(..), _) if ty.is_unnamed() => {
                return self.emit(term, at).map(|tokens| Some(self.plain_result(&tokens, ty.clone())));
            }
            (Term::Opaque(opaque), _) => return self.read_opaque(opaque, ty, at).map(Some),
            (_, Ty::Integer(_)) => return self.conform_integer(term, ty, at),
            (&Term::Integer(Integer { value, .. }), Ty::Scalar) if self.kernel.signature.scalar.is_integer() => {
                return Ok(Some(Term::scalar(self.graph.constant(value))));
            }
            (_, Ty::Opaque(_) | Ty::Struct(_)) if term.is_result() => {
                return self.conform_result(term, ty, at).map(Some);
            }
            (Term::Array(_, None), Ty::Opaque(slice)) if matches!(**slice, syn::Type::Slice(_)) => {
                let array = self.emit(term, at).map(|tokens| self.untyped(&tokens, Action::Read))?;
                let array = self.emit(&array, at)?;
                return Ok(Some(
                    Opaque { is_reference: true, ..Opaque::new(quote!(#array[..]), ty.clone(), Storage::Fixed) }.into(),
                ));
            }
            (Term::Struct(found, _), Ty::Struct(wanted)) => {
                return Ok(match wanted.key() {
                    None => (found.name == wanted.name && found.key().is_none()).then(|| term.clone()),
                    // A kernel cannot always tell `*q` from `q`.
                    key if key == found.key() || key == self.inside_unit(term).and_then(|it| self.key_of(&it)) => {
                        Some(Term::Struct(wanted.clone(), term.parts().to_vec().into()))
                    }
                    _ => None,
                });
            }
            (Term::Array(..), Ty::Struct(wanted)) if wanted.matrix.is_some() => {
                let Some(matrix) = wanted
                    .matrix
                    .as_ref()
                    .map(|it| self.try_conform(term, &Ty::Shaped(it.clone()), at))
                    .transpose()?
                    .flatten()
                else {
                    return Ok(None);
                };
                let tokens = self.emit(&matrix, at)?;
                return self.read(&tokens, ty, Action::Read, at).map(Some);
            }
            (Term::Option(..), Ty::Option(inner)) => vec![(**inner).clone()],
            (Term::Tuple(items), Ty::Tuple(types)) if items.len() == types.len() => types.to_vec(),
            (Term::Array(items, _), Ty::Array(item, length)) if items.len() == *length => {
                vec![(**item).clone(); *length]
            }
            _ => return self.reshape(term, ty, at),
        };
        let mut parts = Vec::new();
        for (part, part_type) in term.parts().iter().zip(&types) {
            match self.try_conform(part, part_type, at)? {
                Some(part) => parts.push(part),
                None if matches!(term, Term::Array(..)) => return self.reshape(term, ty, at),
                None if matches!(term, Term::Option(..)) => return self.conform(part.clone(), part_type, at).map(Some),
                None => return Ok(None),
            }
        }
        Ok(Some(term.with_parts(parts).with_origin(None)))
    }

    /// A vector or matrix as another type of the same entries. A 1x1 matrix is also a scalar, and one column a vector.
    fn reshape(&mut self, term: &Term, ty: &Ty, at: At) -> Outcome<Option<Term>> {
        let (form, rows, columns) = match ty {
            Ty::Shaped(it) => {
                (if it.columns.is_some() { Form::Matrix } else { Form::Vector }, it.rows, it.columns.unwrap_or(1))
            }
            _ => match ty.shape().and_then(|shape| Operand::new(&Term::from_tree(&shape.map(&mut |()| Value::ZERO)))) {
                Some(like) => (like.form, like.matrix.rows, like.matrix.columns),
                None => return Ok(None),
            },
        };
        let operand = self.try_operand(term, at)?.filter(|it| (it.matrix.rows, it.matrix.columns) == (rows, columns));
        Ok(operand.map(|operand| match ty {
            Ty::Shaped(shaped) => Self::shaped(shaped, &operand.matrix),
            _ => Operand { form, origin: None, ..operand }.term(),
        }))
    }

    pub fn retyped(&self, term: &Term, ty: &Ty) -> Term {
        match term {
            Term::Opaque(opaque) => Opaque { ty: ty.clone(), ..(**opaque).clone() }.into(),
            _ => term.clone(),
        }
    }

    /// A scalar that is only a name may be an alias of anything, so it goes by that name.
    pub fn describe(&self, term: &Term) -> String {
        match term {
            Term::Scalar(..) if self.scalar_is_a_guess() => format!("`{}`", text(&self.kernel.signature.scalar.ty)),
            _ => term.describe(),
        }
    }

    /// Whether a term that should have been of type `ty` may only have been taken for scalars.
    fn may_have_guessed(&self, term: &Term, ty: &Ty) -> bool {
        self.has_guessed() && !self.scalar_is_a_guess() && (matches!(term, Term::Scalar(..)) || ty.has_opaque())
    }

    fn has_guessed(&self) -> bool {
        self.effects.has_guessed || self.graph.has_guess()
    }

    /// Whether it is `f64` in a kernel on `f32`, or the reverse.
    pub fn is_other_float(&self, ty: &Ty) -> bool {
        let is_float = matches!(ty, Ty::Opaque(name) if matches!(text(&**name).as_str(), "f32" | "f64"));
        is_float && self.kernel.signature.scalar.kind == Kind::Float
    }

    fn scalar_is_a_guess(&self) -> bool {
        !self.kernel.signature.scalar.is_primitive() && !self.kernel.signature.is_generic
    }

    /// What to add to a message about a term that might have been meant as a vector or matrix.
    pub fn advice_for(&self, term: &Term) -> String {
        let scalar = &self.kernel.signature.scalar;
        let name = match (term, term.ty()) {
            (Term::Scalar(..), _) if self.scalar_is_a_guess() => scalar.ty.to_token_stream(),
            (Term::Scalar(..) | Term::Tuple(_), _) if self.has_guessed() => return advice_for_guess("Type"),
            (Term::Opaque(_), ty) if self.is_other_float(&ty) => {
                return format!("; convert it with `as {}`", text(&scalar.ty));
            }
            (Term::Opaque(_), Ty::Opaque(ty)) => ty.to_token_stream(),
            (Term::Struct(..), ty) if ty.key().is_some_and(|key| key.stem == Stem::Point) => {
                return "; write `.coords` for its vector".into();
            }
            (Term::Struct(it, _), _) if it.layout == Layout::Fields => {
                return "; a kernel does not apply your own operators, so call a function or a method of the struct"
                    .into();
            }
            (Term::Opaque(_), Ty::Any) => return "; bind it first with its type, like `let name: Type = ...;`".into(),
            (Term::Array(..), _) if term.measure().1 > 2 => {
                return "; join blocks with `blocks([[a, b], [c, d]])`".into();
            }
            _ => return String::new(),
        };
        let (name, entry) = (text(&name), if scalar.is_primitive() { scalar.suffix.as_str() } else { "f32" });
        let word = name.split('<').next().and_then(|it| it.rsplit("::").next()).unwrap_or_default();
        let family = Stem::named(word.strip_prefix('D').unwrap_or(word))
            .map(|(stem, _)| stem.family())
            .filter(|&it| !self.knows(it));
        let is_parameter = self.kernel.function.sig.generics.type_params().any(|it| it.ident == name);
        match family {
            Some(Family::Glam) => format!("; if `{name}` is glam's, add `#[kernel(glam)]`"),
            Some(_) => format!("; if `{name}` is nalgebra's, add `#[kernel(nalgebra)]`"),
            _ if term.ty().is_slice() || name.starts_with("&[") => format!(
                "; a kernel needs the length, so take its entries like `let v: [{entry}; 3] = [s[0], s[1], s[2]];`"
            ),
            _ if is_parameter => format!("; a kernel has one scalar type, which here is `{}`", text(&scalar.ty)),
            _ => format!(
                "; a macro cannot see inside `{name}`, so say what it stands for, like `#[kernel(shapes({name} = {entry}))]` or `shapes({name} = [[{entry}; 3]; 3])`"
            ),
        }
    }
}
