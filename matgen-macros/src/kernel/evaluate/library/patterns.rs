//! The types in the libraries' source. Their sizes are names like `N`, which a call's arguments decide.

use super::Instance;
use crate::integer::Integer;
use crate::kernel::evaluate::Evaluator;
use crate::kernel::evaluate::places::columns_of;
use crate::kernel::evaluate::values::Term;
use crate::kernel::types::{Key, Stem, Ty, arguments};
use crate::syntax::{bare_type, text};
use quote::ToTokens;
use std::rc::Rc;
use syn::{Expr, GenericArgument, Type};

/// How closely an argument has to fit.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    Exact,
    /// Any vector or matrix of the right shape will do, as will what the macro cannot see.
    Loose,
}

pub fn name_of(ty: &Type) -> String {
    match bare_type(ty) {
        Type::Path(it) => it.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default(),
        _ => String::new(),
    }
}

enum Size {
    Fixed(usize),
    Written(Expr),
}

/// `Array<R, C>` stands for any vector or matrix, and has the sizes of a `Matrix`.
fn parts_of(pattern: &Type) -> Option<(Stem, [Option<Size>; 2])> {
    let name = name_of(pattern);
    let (stem, sizes) = Stem::named(if name == "Array" { "Matrix" } else { &name })?;
    let mut given = arguments(pattern).into_iter().filter_map(|it| syn::parse2(it.to_token_stream()).ok());
    Some((stem, sizes.map(|size| size.map(Size::Fixed).or_else(|| given.next().map(Size::Written)))))
}

impl Instance {
    pub fn of(owner: &Rc<Type>) -> Self {
        Self { owner: Some(owner.clone()), sizes: Vec::new() }
    }

    pub fn size(&self, name: &str) -> Option<usize> {
        self.sizes.iter().find(|(known, _)| known == name).map(|(_, size)| *size)
    }

    fn value(&self, size: &Expr) -> Option<usize> {
        Integer::of(size, &|name| self.size(name).map(Integer::index))?.value.try_into().ok()
    }

    fn takes_size(&mut self, size: &Expr, found: usize) -> bool {
        let Some(known) = self.value(size) else {
            self.sizes.push((text(size), found));
            return matches!(size, Expr::Path(_));
        };
        known == found
    }

    fn takes_sizes(&mut self, sizes: [Option<Size>; 2], found: [usize; 2]) -> bool {
        sizes.into_iter().zip(found).all(|(size, found)| match size {
            Some(Size::Fixed(size)) => size == found,
            Some(Size::Written(size)) => self.takes_size(&size, found),
            None => false,
        })
    }

    fn without_self(&self, pattern: &Type) -> Option<(Stem, [Option<Size>; 2])> {
        parts_of(if name_of(pattern) == "Self" { self.owner.as_deref()? } else { pattern })
    }

    pub fn stem(&self, pattern: &Type) -> Option<Stem> {
        match bare_type(pattern) {
            Type::Reference(it) => self.stem(&it.elem),
            _ => self.without_self(pattern).map(|(stem, _)| stem),
        }
    }

    /// Whether the pattern is of this type, and if so, notes its sizes.
    pub fn takes_key(&mut self, pattern: &Type, key: Key) -> bool {
        self.without_self(pattern).is_some_and(|(stem, sizes)| stem == key.stem && self.takes_sizes(sizes, key.sizes))
    }

    pub fn key(&self, pattern: &Type) -> Option<Key> {
        let (stem, sizes) = self.without_self(pattern)?;
        let [rows, columns] = sizes.map(|size| match size? {
            Size::Fixed(size) => Some(size),
            Size::Written(size) => self.value(&size),
        });
        Some(Key { stem, sizes: [rows?, columns?] })
    }

    fn takes_shape(&mut self, pattern: &Type, [rows, columns]: [usize; 2]) -> bool {
        self.without_self(pattern).is_some_and(|(stem, sizes)| match stem {
            Stem::Mat | Stem::MatA => rows == columns && self.takes_sizes(sizes, [rows, 1]),
            _ => stem.is_array() && self.takes_sizes(sizes, [rows, columns]),
        })
    }
}

impl Evaluator<'_> {
    /// Whether the macro cannot see its type.
    pub fn is_unseen(&self, term: &Term) -> bool {
        match term {
            Term::Scalar(value, _) => self.graph.is_guess(*value),
            _ => matches!(term, Term::Opaque(it) if matches!(it.ty, Ty::Any)),
        }
    }

    /// The library's type that a value has, if an option names that library.
    pub fn key_of(&self, term: &Term) -> Option<Key> {
        let key = match term {
            Term::Array(rows, Some(origin)) if self.knows(origin.family) => {
                Key::of_array(origin.family, rows.len(), Some(columns_of(term)).filter(|&it| it > 0), origin.is_padded)
            }
            Term::Struct(ty, _) => ty.key(),
            _ => None,
        };
        key.filter(|_| self.kernel.signature.libraries.any())
    }

    pub(super) fn fits_parameter(&self, term: &Term, pattern: &Type, instance: &mut Instance, fit: Fit) -> bool {
        match (bare_type(pattern), term, name_of(pattern).as_str()) {
            (Type::Reference(it), ..) => self.fits_parameter(term, &it.elem, instance, fit),
            (Type::Infer(_) | Type::ImplTrait(_), ..) | (_, Term::Tuple(_), "EulerRot") => true,
            (.., "usize") => self.as_integer(term).is_some_and(|it| it >= 0),
            (_, Term::Scalar(..), "T") => fit == Fit::Loose || !self.is_unseen(term),
            (.., name) if self.is_unseen(term) => fit == Fit::Loose && name != "EulerRot",
            (Type::Tuple(it), Term::Tuple(parts), _) => {
                it.elems.len() == parts.len()
                    && parts.iter().zip(&it.elems).all(|(part, it)| self.fits_parameter(part, it, instance, fit))
            }
            (Type::Array(it), Term::Array(items, origin), _) => {
                (origin.is_none() || fit == Fit::Loose)
                    && instance.takes_size(&it.len, items.len())
                    && items.iter().all(|item| self.fits_parameter(item, &it.elem, instance, fit))
            }
            (_, Term::Array(rows, _), name) if fit == Fit::Loose || name == "Array" => {
                term.measure().1 <= 2 && instance.takes_shape(pattern, [rows.len(), columns_of(term).max(1)])
            }
            _ => match (self.key_of(term), instance.stem(pattern)) {
                (Some(Key { stem: Stem::UnitVector, .. }), Some(Stem::Matrix)) if fit == Fit::Loose => {
                    self.fits_parameter(&term.parts()[0], pattern, instance, fit)
                }
                (key, _) => key.is_some_and(|key| instance.takes_key(pattern, key)),
            },
        }
    }

    /// `None` while a size in it is open. What a kernel has no type for is `Any`.
    pub(super) fn type_in(&mut self, pattern: &Type, instance: &Instance) -> Option<Ty> {
        Some(match (bare_type(pattern), name_of(pattern).as_str()) {
            (Type::Reference(it), _) if it.mutability.is_none() => self.type_in(&it.elem, instance)?,
            (Type::Array(it), _) => Ty::array(self.type_in(&it.elem, instance)?, instance.value(&it.len)?),
            (Type::Tuple(it), _) => {
                Ty::Tuple(it.elems.iter().map(|it| self.type_in(it, instance)).collect::<Option<_>>()?)
            }
            (_, "T") => Ty::Scalar,
            (_, "bool") => Ty::Bool,
            (_, "usize") => Ty::integer(Some("usize")),
            (_, "Option") => match arguments(pattern)[..] {
                [GenericArgument::Type(contents)] => Ty::Option(Rc::new(self.type_in(contents, instance)?)),
                _ => return None,
            },
            (_, "" | "Array" | "EulerRot") => Ty::Any,
            _ => self.type_of(instance.key(pattern)?),
        })
    }

    /// A type in the body of a library's function, if that is what is being evaluated.
    pub fn resolve_in_library(&mut self, pattern: &Type) -> Option<Ty> {
        let instance = self.library.home.as_ref()?.instance.clone();
        self.type_in(pattern, &instance)
    }
}
