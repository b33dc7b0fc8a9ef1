//! Reads and writes a library's quaternions, poses and the like, and finds their fields.

use crate::algebra::Matrix;
use crate::graph::Gives;
use crate::graph::Value;
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::mathematics::entries;
use crate::kernel::evaluate::places::Selector;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, fail, span};
use crate::kernel::types::{Family, Key, Stem, Struct, Ty};
use crate::syntax::local;
use crate::tree::Tree;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The way from a value to each of its scalars, with its number in the kernel's order. They come in memory's order,
/// in which a batch moves whole vectors.
fn scalars(key: Option<Key>, way: &TokenStream, writes: bool, first: usize) -> Vec<(usize, TokenStream)> {
    let Some(key) = key else { return vec![(first, way.clone())] };
    if !key.stem.is_array() {
        let (mut fields, mut next) = (Vec::new(), first);
        for field in key.fields() {
            let step = &field.paths[usize::from(writes)];
            fields.push(scalars(field.key, &quote!(#way #step), writes, next));
            next += fields.last().map_or(0, Vec::len);
        }
        fields.rotate_left(usize::from(key.stem == Stem::Isometry));
        return fields.concat();
    }
    let [rows, columns] = key.shape();
    let entry = |(row, column): (usize, usize)| {
        let ([i, j], axis) = ([row, column].map(Literal::usize_unsuffixed), "xyzw".chars().nth(column));
        let way = match (key.stem.family(), axis.map(|axis| format_ident!("{axis}_axis"))) {
            (Family::Glam, _) if columns == 1 => quote!(#way[#i]),
            (Family::Glam, axis) => quote!(#way.#axis[#i]),
            _ => quote!(#way[(#i, #j)]),
        };
        (first + row * columns + column, way)
    };
    (0..rows * columns).map(|k| entry((k % rows, k / rows))).collect()
}

impl Evaluator<'_> {
    pub fn filled(ty: &Ty, values: &mut dyn Iterator<Item = Value>) -> Term {
        match ty {
            Ty::Struct(it) => {
                Term::Struct(it.clone(), Rc::new(it.fields.iter().map(|(_, ty)| Self::filled(ty, values)).collect()))
            }
            Ty::Shaped(it) => {
                let (all, columns) = (Vec::from_iter(values.take(ty.size())), it.columns.unwrap_or(1));
                Self::shaped(it, &Matrix::from_fn(it.rows, columns, |i, j| all[i * columns + j]))
            }
            _ => Term::scalar(values.next().unwrap_or(Value::ZERO)),
        }
    }

    /// Its key, its name, and the claim that it is the library's. Code that goes through that adds no errors to a false one.
    fn claimed(&mut self, ty: &Rc<Struct>, at: At) -> Outcome<(Key, TokenStream, TokenStream)> {
        if self.kernel.signature.is_const {
            return fail(
                self.kernel.function.sig.constness,
                format!("a kernel on `{}` cannot be `const`; remove this", ty.name),
            );
        }
        let (key, name) = (ty.key().ok_or(Stop::Reported)?, self.spelled(&Ty::Struct(ty.clone()), at));
        let is_same = |other: &&syn::Type| quote!(#other).to_string() == name.to_string();
        let first = self.library.written.iter().map(|(_, ty)| ty).find(is_same);
        let claim = self.claim(&first.map_or(name.clone(), |it| quote!(#it)), key);
        Ok((key, name, claim))
    }

    pub fn read_library_struct(&mut self, tokens: &TokenStream, ty: &Rc<Struct>, action: Action, at: At) -> Outcome {
        let ((key, name, claim), value) = (self.claimed(ty, at)?, local("value"));
        let (numbers, mut scalars): (Vec<_>, Vec<_>) =
            scalars(Some(key), &quote!(#value), false, 0).into_iter().unzip();
        if !self.kernel.signature.scalar.is_primitive() {
            scalars.iter_mut().for_each(|it| *it = quote!(::core::clone::Clone::clone(&#it)));
        }
        let reference = quote_spanned!(span(at)=> &(#tokens));
        let reader = quote!({ let #value: &#name = #reference; let #value = (#claim).shared(#value); [#(#scalars),*] });
        let values = self.perform(&reader, Some(&Ty::array(Ty::Scalar, scalars.len())), action, Gives::Plain).leaves();
        let values = BTreeMap::from_iter(numbers.into_iter().zip(values));
        Ok(Self::filled(&Ty::Struct(ty.clone()), &mut values.into_values()))
    }

    /// It starts from a default value, so that no type within has to be named.
    pub fn emit_library_struct(&mut self, term: &Term, ty: &Rc<Struct>, at: At) -> Outcome<TokenStream> {
        let ((key, name, claim), [value, all]) = (self.claimed(ty, at)?, ["value", "entries"].map(local));
        let values = entries(&self.recalled(term.clone(), at)?);
        let (numbers, places): (Vec<_>, Vec<_>) = scalars(Some(key), &quote!(#value), true, 0).into_iter().unzip();
        let given =
            self.hole(Tree::vector(numbers.into_iter().map(|k| values[k])), &Ty::array(Ty::Scalar, values.len()), at);
        if key.stem == Stem::UnitVector {
            return Ok(quote_spanned!(span(at)=> <#name>::new_unchecked(::core::convert::From::from(#given))));
        }
        Ok(quote!(({ let #all = #given; let mut #value = (#claim).blank(); [#(#places),*] = #all; #value })))
    }

    /// The field that holds what a value derefs to, or is indexed as.
    pub fn delegate(&self, whole: &Term) -> Option<Term> {
        (self.is_library_struct(whole) && whole.parts().len() == 1).then(|| whole.parts()[0].clone())
    }

    /// The way to a field like `q.w` or `transform.x_axis`, which a value has through `Deref`.
    pub fn borrowed_field(&self, whole: &Term, name: &str) -> Option<Vec<Selector>> {
        let Key { stem, sizes: [size, _] } = self.key_of(whole)?;
        let position = |names: &str, name: &str| names.split(' ').position(|it| it == name);
        let entry = match stem {
            Stem::Affine | Stem::AffineA => {
                let column = position("x_axis y_axis z_axis w_axis", name).filter(|&it| it <= size)?;
                return Some(if column == size {
                    vec![Selector::Item(1)]
                } else {
                    vec![Selector::Item(0), Selector::Column(column)]
                });
            }
            Stem::Quaternion | Stem::Turn if size == 3 => position("i j k w", name)?,
            Stem::Point | Stem::Translation | Stem::UnitVector => {
                position("x y z w a b", name).filter(|&it| it < size)?
            }
            _ => return None,
        };
        Some(vec![Selector::Item(0), Selector::Item(entry)])
    }
}
