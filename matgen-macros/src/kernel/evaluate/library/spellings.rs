//! How generated code names a library's types, and has rustc check that they are the library's.

use crate::kernel::evaluate::{At, Evaluator, span};
use crate::kernel::options::Libraries;
use crate::kernel::types::{Family, Key, Layout, Stem, Ty, prefix_of};
use crate::syntax::text;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Path, Type};

/// Its spelling, and whether that is made up.
fn spelling_in(ty: &Ty) -> Option<(&Type, bool)> {
    match ty {
        Ty::Shaped(it) => Some((&it.ty, it.is_made_up)),
        Ty::Struct(it) => Some((&it.ty, matches!(it.layout, Layout::Library { is_made_up: true, .. }))),
        _ => None,
    }
}

impl Evaluator<'_> {
    pub fn type_of(&mut self, key: Key) -> Ty {
        let Self { library, kernel, .. } = self;
        let siblings = library.written.iter().filter(|(other, _)| other.stem.family() == key.stem.family());
        let make = || {
            let prefix = siblings.map(|(_, ty)| prefix_of(ty)).find(|it| !it.is_empty()).unwrap_or_default();
            key.ty(None, &prefix, &kernel.signature.scalar.ty, &Ty::Scalar)
        };
        library.made_up.entry(key).or_insert_with(make).clone()
    }

    fn written_as(&self, key: Key) -> Option<&Type> {
        self.library.written.iter().find(|(other, _)| *other == key).map(|(_, ty)| ty)
    }

    /// A name for a type. For a made-up one, it is the kernel's own if there is one. An error in it points at `at`.
    pub fn spelled(&mut self, ty: &Ty, at: At) -> TokenStream {
        let (Some((own, true)), Some(key)) = (spelling_in(ty), ty.key()) else {
            return ty.tokens(&self.kernel.signature.scalar.ty);
        };
        if let Some(written) = self.written_as(key) {
            return quote!(#written);
        }
        let own = crate::syntax::map_identifiers(quote!(#own), &mut |name| {
            Some(quote::ToTokens::into_token_stream(Ident::new(&name.to_string(), name.span().located_at(span(at)))))
        });
        let claim = self.claim(&own, key);
        self.effects.templates.add_check(&quote!(let _ = || #claim;));
        own
    }

    /// An expression that compiles only if the type is the library's. It gives a `Claimed`.
    pub(super) fn claim(&self, ty: &TokenStream, key: Key) -> TokenStream {
        let at = span(ty);
        let private = Vec::from_iter(
            self.kernel.private.clone().into_iter().map(|it| crate::kernel::templates::relocated(it, at)),
        );
        let (private, landmark) = (quote!(#(#private)*), Ident::new(key.stem.landmark(), at));
        quote_spanned!(at=> {
            use #private::probes::{Foreign as _, Unclaimed as _};
            #private::probes::claimed::<#ty, _>(#private::probes::Item(<#ty>::#landmark).matgen_owner())
        })
    }

    /// Notes a type that the kernel writes, and has rustc check it. `false` if no option claims it.
    pub fn note_written(&mut self, ty: &Ty) -> bool {
        let Some((key, (written, is_made_up))) =
            ty.key().filter(|key| self.knows(key.stem.family())).zip(spelling_in(ty))
        else {
            return false;
        };
        if !is_made_up && !self.library.written.iter().any(|(_, other)| text(other) == text(written)) {
            let Libraries { glam, nalgebra } = &mut self.needs.libraries;
            *(if key.stem.family() == Family::Glam { glam } else { nalgebra }) = true;
            self.library.written.push((key, written.clone()));
            let claim = self.claim(&quote!(#written), key);
            self.effects.templates.add_check(&quote!(let _ = || #claim;));
        }
        true
    }

    /// Has rustc check that a path like `Point::from` leads into this type.
    pub(super) fn require_same_type(&mut self, path: &Path, key: Key) {
        let (owner, ty, private) = (super::calls::owner_in(path), self.type_of(key), self.kernel.private.clone());
        let ty = self.spelled(&ty, path);
        let value = match key.stem {
            Stem::Matrix => quote_spanned!(span(path)=> #owner::zeros()),
            Stem::UnitVector | Stem::Turn => quote_spanned!(span(path)=> #owner::new_unchecked(#private::never())),
            _ => quote_spanned!(span(path)=> #owner::default()),
        };
        self.effects.templates.add_check(&quote!(let _: #ty = #value;));
    }

    /// An older version lacks the method `name`. If a trait of the user's supplies it, this makes it ambiguous.
    pub(super) fn require_inherent(&mut self, key: Key, name: At) {
        let (Some(ty), Ok(name)) = (self.written_as(key), syn::parse2::<Ident>(name.to_token_stream())) else { return };
        let check = quote_spanned!(span(&name)=>
            trait TheKernelsOwnMethod { fn #name() {} }
            impl<T> TheKernelsOwnMethod for T {}
            let _ = <#ty>::#name;
        );
        self.effects.templates.add_check(&quote!(#[allow(dead_code)] { #check }));
    }
}
