//! Puts one combination's body between conversions that do nothing: where it runs, the generic types are its own.

use super::declarations::with_owner;
use super::items::Function;
use super::types::receiver_type;
use crate::syntax::{bare_type, error, local, mentions, substitute, text, without_self};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{
    FnArg, Generics, Lifetime, PathArguments, Result, ReturnType, Type, TypeParamBound, WherePredicate, parse_quote,
};

/// A value for each const parameter, by its name.
pub type Combination = Vec<(String, TokenStream)>;

/// A function in parts.
pub struct Generated {
    /// Its attributes and visibility.
    pub before: TokenStream,
    pub signature: syn::Signature,
    pub body: TokenStream,
}

/// Gives a type one lifetime throughout, so that a function on it is `'static`.
struct OneLifetime;

impl VisitMut for OneLifetime {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::Reference(it) if it.lifetime.is_none() => it.lifetime = Some(parse_quote!('_)),
            Type::Path(_) | Type::Reference(_) | Type::Slice(_) | Type::Array(_) | Type::Tuple(_) => {}
            Type::Group(_) | Type::Paren(_) => {}
            _ => return,
        }
        visit_mut::visit_type_mut(self, ty);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        *lifetime = parse_quote!('resized);
    }
}

/// The bounds of a parameter's type, if it is generic or a trait object.
fn bounds_of<'a>(ty: &'a Type, generics: &'a Generics) -> Vec<&'a TypeParamBound> {
    match bare_type(ty) {
        Type::Reference(it) => bounds_of(&it.elem, generics),
        Type::ImplTrait(it) => it.bounds.iter().collect(),
        Type::TraitObject(it) => it.bounds.iter().collect(),
        ty => {
            let declared = generics.type_params().filter(|it| it.ident == text(ty)).flat_map(|it| &it.bounds);
            let in_clause = generics.where_clause.iter().flat_map(|it| &it.predicates).filter_map(|it| match it {
                WherePredicate::Type(it) if text(&it.bounded_ty) == text(ty) => Some(&it.bounds),
                _ => None,
            });
            declared.chain(in_clause.flatten()).collect()
        }
    }
}

#[derive(Clone, Copy)]
enum Towards {
    Own,
    Generic,
}

struct Resizer<'a> {
    function: &'a Function,
    sizes: &'a Combination,
}

impl Resizer<'_> {
    fn without_owner(&self, tokens: &impl ToTokens) -> TokenStream {
        self.function.owner.as_ref().map_or_else(|| tokens.to_token_stream(), |owner| with_owner(tokens, owner))
    }

    fn own(&self, tokens: &impl ToTokens) -> TokenStream {
        substitute(self.without_owner(tokens), self.sizes)
    }

    fn names_size(&self, tokens: &impl ToTokens) -> bool {
        mentions(self.without_owner(tokens), &Vec::from_iter(self.function.options.sizes.iter().map(|(name, _)| name)))
    }

    fn converted(&self, value: TokenStream, ty: &Type, towards: Towards) -> TokenStream {
        if !self.names_size(ty) {
            return value;
        }
        let (mut ty, krate) = (ty.clone(), &self.function.options.krate);
        OneLifetime.visit_type_mut(&mut ty);
        let (own, generic) = (self.own(&ty), self.without_owner(&ty));
        let (from, to) = if let Towards::Own = towards { (&generic, &own) } else { (&own, &generic) };
        quote!(#krate::__private::resized::<for<'resized> fn(#own) -> #own, for<'resized> fn(#from) -> #to>(|it| it)(#value))
    }

    /// A closure on this combination's types, in place of one on the generic ones.
    fn callback(&self, name: &TokenStream, ty: &Type, bound: &TypeParamBound) -> Result<TokenStream> {
        let last = if let TypeParamBound::Trait(it) = bound { it.path.segments.last() } else { None };
        let Some(PathArguments::Parenthesized(signature)) = last.map(|it| &it.arguments) else {
            return error(
                bound,
                "with `sizes`, only a closure's bound can name a size; take the method as an `impl Fn(..)`",
            );
        };
        let types = Vec::from_iter(signature.inputs.iter().map(|it| &it.ty));
        let names = Vec::from_iter((0..types.len()).map(|index| local(&format!("argument{index}"))));
        let args = names.iter().zip(&types).map(|(name, ty)| self.converted(quote!(#name), ty, Towards::Generic));
        let result = match (&signature.output, quote!(#name(#(#args),*))) {
            (ReturnType::Type(_, ty), call) => self.converted(call, ty, Towards::Own),
            (ReturnType::Default, call) => call,
        };
        let borrow = if let Type::Reference(it) = bare_type(ty) { Some(it.mutability) } else { None };
        let (borrow, types) = (borrow.map(|mutability| quote!(&#mutability)), types.iter().map(|ty| self.own(ty)));
        Ok(quote! {
            #[allow(unused_mut)] let mut #name = #name;
            #[allow(unused_mut)] let mut #name = #borrow |#(#names: #types),*| #result;
        })
    }
}

pub fn resized(
    function: &Function,
    sizes: &Combination,
    Generated { signature, body, .. }: &Generated,
) -> Result<TokenStream> {
    let resizer = Resizer { function, sizes };
    let (mut body, mut conversions) = (resizer.own(body), TokenStream::new());
    for input in &signature.inputs {
        let (name, ty): (TokenStream, Type) = match input {
            FnArg::Typed(it) => (it.pat.to_token_stream(), (*it.ty).clone()),
            FnArg::Receiver(it) => (it.self_token.to_token_stream(), receiver_type(it, None)),
        };
        if let Some(bound) = bounds_of(&ty, &signature.generics).into_iter().find(|it| resizer.names_size(it)) {
            conversions.extend(resizer.callback(&name, &ty, bound)?);
        } else if resizer.names_size(&ty) {
            let (new_name, value) = (without_self(name.clone()), resizer.converted(name, &ty, Towards::Own));
            body = if matches!(input, FnArg::Receiver(_)) { without_self(body) } else { body };
            conversions.extend(quote!(let #new_name = #value;));
        }
    }
    Ok(match &signature.output {
        ReturnType::Type(_, ty) if resizer.names_size(ty) => {
            let (krate, own, name) = (&function.options.krate, resizer.own(ty), local("result"));
            let result = resizer.converted(quote!(#name), ty, Towards::Generic);
            quote!(#conversions let #name = #krate::__private::run(#[inline(always)] || -> #own { #body }); #result)
        }
        _ => quote!(#conversions #body),
    })
}
