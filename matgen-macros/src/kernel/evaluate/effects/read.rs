//! Takes the values of the user's expressions into the graph.

use super::Action;
use crate::algebra::Matrix;
use crate::graph::{External, Function, Gives, Order, Value};
use crate::kernel::evaluate::values::{Opaque, Origin, Presence, Storage, Term};
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop, span};
use crate::kernel::templates::{GUESSED, Templates};
use crate::kernel::types::{Layout, Shaped, Ty};
use crate::scalar::Kind;
use crate::syntax::local;
use crate::tree::Tree;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use std::rc::Rc;
use syn::spanned::Spanned;

impl Evaluator<'_> {
    /// Evaluates an expression of the user's here. `ty` is stated for it, and says how the graph takes it apart.
    pub fn perform(&mut self, tokens: &TokenStream, ty: Option<&Ty>, action: Action, gives: Gives) -> Tree<Value> {
        let (external, args) = self.external(tokens, ty, action, gives);
        let shape = ty.and_then(Ty::shape).unwrap_or(Tree::Leaf(()));
        let result = self.graph.perform(external, args, &shape);
        if matches!(gives, Gives::Owner | Gives::Guess) && external.order != Order::Free {
            self.effects.owners.push(result.leaves()[0].node);
        }
        result
    }

    fn external(
        &mut self,
        tokens: &TokenStream,
        ty: Option<&Ty>,
        action: Action,
        gives: Gives,
    ) -> (External, Vec<Tree<Value>>) {
        // Tokens are far slower to handle than nodes. The next expression reports a passed limit.
        let _ = self.graph.spend(40 + 4 * tokens.clone().into_iter().count());
        let (templates, ty) = (&mut self.effects.templates, ty.map(|ty| ty.tokens(&self.kernel.signature.scalar.ty)));
        let order = match action.order() {
            Order::Free if gives == Gives::Owner || templates.is_volatile(tokens) => Order::Read,
            order => order,
        };
        let (id, args) = templates.intern(tokens, ty, action != Action::Spare);
        (External { gives, order, is_call: action.is_call(), ..External::plain(id) }, args)
    }

    /// An expression that is known to be this function of the scalar.
    pub fn own_function(&mut self, function: Function, tokens: &TokenStream) -> Value {
        let (external, args) = self.external(tokens, Some(&Ty::Scalar), Action::KnownCall, Gives::Scalar);
        let is_in_lanes = self.kernel.signature.scalar.kind == Kind::Float && function.name_in_lanes().is_some();
        self.graph.function(function, External { function: Some(function), is_in_lanes, ..external }, args).leaves()[0]
    }

    pub fn scalar_from(&mut self, literal: &TokenStream) -> Value {
        self.perform(literal, Some(&Ty::Scalar), Action::Read, Gives::Scalar).leaves()[0]
    }

    /// An expression whose type is not known, in a variable of its own.
    pub fn hold(&mut self, tokens: &TokenStream, action: Action) -> Value {
        let gives = if action.gives_owner() { Gives::Owner } else { Gives::Plain };
        self.perform(tokens, None, action, gives).leaves()[0]
    }

    pub fn untyped(&mut self, tokens: &TokenStream, action: Action) -> Term {
        let value = self.hold(tokens, action);
        self.opaque_value(value, Ty::Any)
    }

    /// Runs a statement of the user's.
    pub fn execute(&mut self, tokens: &TokenStream, action: Action) {
        self.perform(tokens, None, action, Gives::Nothing);
    }

    /// The variable that holds a value.
    pub fn variable_of(&mut self, value: Value, ty: Ty) -> Opaque {
        let is_fixed = matches!(ty, Ty::Integer(_)) || ty.is_ordering();
        let tokens = self.effects.templates.variable(self.graph.place(value), !is_fixed);
        Opaque::new(tokens, ty, if is_fixed { Storage::Fixed } else { Storage::Held })
    }

    pub fn opaque_value(&mut self, value: Value, ty: Ty) -> Term {
        self.variable_of(value, ty).into()
    }

    /// The value of an expression of the user's, which rustc checks to have the type `ty`.
    pub fn read(&mut self, tokens: &TokenStream, ty: &Ty, action: Action, at: At) -> Outcome {
        self.spend(ty.size() + tokens.clone().into_iter().count(), at)?;
        match ty {
            Ty::Any if !Templates::infers(tokens) => return Ok(self.guessed(tokens, action, at)),
            Ty::Any | Ty::Scalar => return Ok(Term::from_tree(&self.perform(tokens, Some(ty), action, Gives::Scalar))),
            Ty::Tuple(items) if action == Action::Call && self.may_guess_parts(items, tokens) => {
                let parts: Vec<_> = (0..items.len()).map(|index| local(&format!("part{index}"))).collect();
                let whole = self.hold(&quote!(({ let (#(#parts,)*) = #tokens; (#(#parts,)*) })), action);
                let whole = self.variable_of(whole, Ty::Any).tokens;
                let parts = self.parts_of(&whole, ty).map(|(_, parts)| parts).unwrap_or_default();
                return self.each(parts, |e, (part, ty)| e.read(&part, &ty, Action::Read, at)).map(Term::tuple);
            }
            _ if ty.shape().is_some() => {
                return Ok(Term::from_tree(&self.perform(tokens, Some(ty), action, Gives::Plain)));
            }
            Ty::Struct(it) if it.layout == Layout::Result => return self.read_result(tokens, it, action, at),
            Ty::Struct(it) if it.key().is_some() => return self.read_library_struct(tokens, it, action, at),
            Ty::Shaped(shaped) => {
                let reader = self.shaped_reader(shaped, tokens, at);
                let entries = self.perform(&reader, Some(&shaped.exchanged()), action, Gives::Plain).leaves();
                let matrix =
                    Matrix::from_fn(shaped.rows, shaped.columns.unwrap_or(1), |i, j| entries[j * shaped.rows + i]);
                return Ok(Self::shaped(shaped, &matrix));
            }
            _ => {}
        }
        let gives = if ty.has_opaque() && action.gives_owner() { Gives::Owner } else { Gives::Plain };
        let value = self.perform(tokens, Some(ty), action, gives).leaves()[0];
        if matches!(ty, Ty::Bool) {
            return Ok(Term::Bool(value));
        }
        let whole = self.variable_of(value, ty.clone());
        self.take_apart(whole, at)
    }

    /// Whether a pattern has shown only that a result is a tuple, so that its parts may be of any type.
    fn may_guess_parts(&self, items: &[Ty], tokens: &TokenStream) -> bool {
        let signature = self.kernel.signature;
        items.iter().any(|it| matches!(it, Ty::Any)) && signature.scalar.is_primitive() && !Templates::infers(tokens)
    }

    /// What a variable holds, or a part of one.
    fn take_apart(&mut self, whole: Opaque, at: At) -> Outcome {
        let tokens = &whole.tokens;
        if let Some((empty, parts)) = self.parts_of(tokens, &whole.ty) {
            let part = |(tokens, ty): (TokenStream, Ty)| match ty.has_opaque() {
                true => self.take_apart(Opaque::new(tokens, ty, Storage::Held), at),
                false => self.read(&tokens, &ty, Action::Read, at),
            };
            return Ok(empty.with_parts(parts.into_iter().map(part).collect::<Outcome<_>>()?));
        }
        let Ty::Option(inner) = &whole.ty else {
            return Ok(whole.into());
        };
        match (&**inner, self.owners_in(&whole.clone().into()).as_slice()) {
            // Its uses are to say what the contents are, so they are taken out where they are bound.
            (Ty::Any, &[option]) if tokens.clone().into_iter().count() == 1 => {
                let contents = Opaque::new(quote!(#tokens.unwrap()), Ty::Any, Storage::Held);
                let contents = Opaque { presence: Presence::Wrapped(Value::of(option)), is_guess: true, ..contents };
                Ok(Term::Option(self.is_some(tokens), Some(Rc::new(contents.into()))))
            }
            _ => self.read_option(tokens, inner, at),
        }
    }

    pub fn is_some(&mut self, option: &TokenStream) -> Value {
        self.perform(&quote!(#option.is_some()), Some(&Ty::Bool), Action::Read, Gives::Plain).leaves()[0]
    }

    fn read_option(&mut self, option: &TokenStream, contents: &Ty, at: At) -> Outcome {
        let is_some = self.is_some(option);
        self.choose(is_some, at, |e, truth| match truth {
            true => e.read(&quote!(#option.unwrap()), contents, Action::Read, at).map(|contents| e.some(contents)),
            false => Ok(e.none()),
        })
    }

    /// An expression that is a scalar if anything uses it as one.
    pub fn guessed(&mut self, tokens: &TokenStream, action: Action, at: At) -> Term {
        self.guess(tokens, action, Gives::Guess, at)
    }

    /// An expression that is taken for a scalar.
    fn guess(&mut self, tokens: &TokenStream, action: Action, gives: Gives, at: At) -> Term {
        let value = self.perform(tokens, Some(&Ty::Any), action, gives).leaves()[0];
        if let Some(external) = self.graph.node(value.node).external() {
            self.effects.templates.mark_guess(external.id, self.conversion_of_guess(at));
        }
        Term::scalar(value)
    }

    /// If a guess has another type, this makes rustc say so at `at`, with what to write.
    fn conversion_of_guess(&self, at: At) -> TokenStream {
        let (private, guessed) = (&self.kernel.private, format_ident!("{GUESSED}"));
        // A `const fn` cannot call a trait's method.
        let is_const = self.kernel.signature.is_const;
        if is_const { quote!() } else { quote_spanned!(span(at)=> #private::Guess(#guessed).scalar()) }
    }

    /// An opaque term as a value of a known type.
    pub fn read_opaque(&mut self, opaque: &Opaque, ty: &Ty, at: At) -> Outcome {
        // It may be read where it is absent, and is then not used.
        if let Presence::Wrapped(option) = opaque.presence {
            let option = self.variable_of(option, Ty::Any).tokens;
            return self.read_option(&option, ty, at)?.parts().first().cloned().ok_or(Stop::Reported);
        }
        let clones = !self.kernel.signature.scalar.is_primitive() && ty.shape().is_some();
        let mut tokens = match opaque.cloned {
            Some(cloned) if clones && !self.is_current(opaque) => self.variable_of(cloned, Ty::Any).tokens,
            _ => self.emit_referent(&opaque.clone().into(), at)?,
        };
        if clones {
            tokens = quote!(::core::clone::Clone::clone(&#tokens));
        }
        let action = if opaque.can_fail { Action::Check } else { Action::Read };
        match (ty, &opaque.ty) {
            (Ty::Scalar, Ty::Any) => Ok(self.guess(&tokens, action, Gives::Scalar, at)),
            (Ty::Array(..), Ty::Any) if ty.shape().is_some() => {
                self.spend(ty.size(), at)?;
                let (External { id, .. }, _) = self.external(&tokens, Some(ty), action, Gives::Plain);
                self.effects.templates.mark_guess(id, self.conversion_of_guess(at));
                Ok(Term::from_tree(&self.perform(&tokens, Some(ty), action, Gives::Plain)))
            }
            _ => self.read(&tokens, ty, action, at),
        }
    }

    /// A guess as the value of any type that it may be, for a use that takes it by reference.
    pub fn unguessed(&mut self, term: Term) -> Term {
        match term {
            Term::Scalar(value, _) if self.graph.is_guess(value) => self.opaque_value(value, Ty::Any),
            term => term,
        }
    }

    /// The same for a use that moves it. A scalar that is not a primitive has to be cloned there, so it stays one.
    pub fn unguessed_by_value(&mut self, term: Term) -> Term {
        if self.kernel.signature.scalar.is_primitive() { self.unguessed(term) } else { term }
    }

    /// An empty term of a compound type, and the place and type of each part.
    pub fn parts_of(&self, place: &TokenStream, ty: &Ty) -> Option<(Term, Vec<(TokenStream, Ty)>)> {
        let numbered = |index: usize| (Literal::usize_unsuffixed(index), ty.item(index));
        Some(match ty {
            Ty::Array(_, length) => {
                (Term::array([]), (0..*length).map(numbered).map(|(index, ty)| (quote!(#place[#index]), ty)).collect())
            }
            Ty::Tuple(items) => {
                (Term::unit(), (0..items.len()).map(numbered).map(|(index, ty)| (quote!(#place.#index), ty)).collect())
            }
            Ty::Struct(it) if it.layout == Layout::Fields => (
                Term::Struct(it.clone(), Rc::default()),
                it.fields.iter().map(|(member, ty)| (quote!(#place.#member), ty.clone())).collect(),
            ),
            _ => return None,
        })
    }

    pub fn shaped(shaped: &Rc<Shaped>, matrix: &Matrix) -> Term {
        let tree = if shaped.columns.is_some() { matrix.to_tree() } else { matrix.to_vector() };
        Term::from_tree(&tree).with_origin(Some(&Origin::of(shaped)))
    }

    /// An error in the conversion points at the type.
    pub(super) fn conversion(shaped: &Shaped, direction: &str) -> Ident {
        let array = if shaped.columns.is_some() { "cols_array_2d" } else { "array" };
        Ident::new(&format!("{direction}_{array}"), shaped.ty.span())
    }

    fn shaped_reader(&mut self, shaped: &Rc<Shaped>, tokens: &TokenStream, at: At) -> TokenStream {
        let ty = self.spelled(&Ty::Shaped(shaped.clone()), at);
        let (private, value, method) = (&self.kernel.private, local("value"), Self::conversion(shaped, "to"));
        let reference = quote_spanned!(span(at)=> &(#tokens));
        quote!({ use #private::AnyLayout as _; let #value: &#ty = #reference; (*#value).#method() })
    }

    /// Has rustc check each vector and matrix type, although no value may ever take it.
    pub fn check_type(&mut self, ty: &Ty) {
        match ty {
            _ if self.note_written(ty) => {}
            Ty::Struct(it) if self.kernel.signature.libraries.any() => {
                it.fields.iter().for_each(|(_, ty)| self.check_type(ty))
            }
            Ty::Array(item, _) | Ty::Option(item) => self.check_type(item),
            Ty::Tuple(items) => items.iter().for_each(|item| self.check_type(item)),
            Ty::Shaped(shaped) => {
                let (private, written) = (self.kernel.private.clone(), &shaped.ty);
                let entries = self.shaped_reader(shaped, &quote!(#private::never::<#written>()), written);
                let exchanged = shaped.exchanged().tokens(&self.kernel.signature.scalar.ty);
                self.effects.templates.add_check(&quote!(let _: #exchanged = #entries;));
            }
            _ => {}
        }
    }

    /// Has rustc check that a matrix with one of nalgebra's names is indexed as theirs are, before
    /// anything else is taken to follow their conventions.
    pub fn check_indexed(&mut self, term: &Term) {
        if let Some(shaped @ Shaped { ty, rows, columns: Some(columns), .. }) =
            term.origin().filter(|it| !self.knows(it.family)).and_then(|it| it.shaped.as_deref())
        {
            let (private, scalar) = (&self.kernel.private, &shaped.scalar);
            self.effects.templates.add_check(
                &quote!(let _ = <#ty as #private::Shaped<#scalar, #rows, #columns, #private::Indexed>>::to_columns;),
            );
        }
    }
}
