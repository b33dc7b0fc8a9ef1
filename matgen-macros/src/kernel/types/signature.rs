//! Reads a kernel's parameters and result, and finds its scalar.

use super::resolve::option_argument;
use super::{Resolver, Ty};
use crate::kernel::declarations::Declarations;
use crate::kernel::options::{Libraries, Options};
use crate::scalar::{Kind, Scalar};
use crate::syntax::{bare_type, error, local, mentions, same_type, text};
use proc_macro2::Ident;
use quote::ToTokens;
use std::rc::Rc;
use syn::{FnArg, Pat, Result, ReturnType, Type, parse_quote};

#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Value,
    Shared,
    Mutable,
}

#[derive(Clone)]
pub struct Parameter {
    pub pattern: Pat,
    /// Its name in the generated function, where a pattern has been taken apart already.
    pub name: Ident,
    pub ty: Ty,
    pub passing: Passing,
}

#[derive(Clone)]
pub struct Signature {
    pub scalar: Scalar,
    pub is_generic: bool,
    pub is_const: bool,
    /// Whether the scalar is declared to be a float, by a bound.
    pub is_declared_float: bool,
    /// Whether it has one type throughout, and no option says more.
    pub is_uniform: bool,
    /// Whether the names of vectors and matrices mean their shapes, and not the scalar.
    pub knows_names: bool,
    /// Those that the kernel names. They are for floats only.
    pub libraries: Libraries,
    pub shapes: Vec<(Type, Type)>,
    pub parameters: Vec<Parameter>,
    pub result: Ty,
    /// Whether the result is a reference to something that a kernel takes apart.
    pub returns_known_reference: bool,
}

/// A function's signature as it is written, with `self` as one more parameter.
pub struct Written<'a> {
    signature: &'a syn::Signature,
    parameters: Vec<(Pat, Type, Passing)>,
    result: Type,
}

impl<'a> Written<'a> {
    pub fn new(signature: &'a syn::Signature, owner: Option<&Type>) -> Result<Self> {
        if let Some(keyword) = &signature.asyncness {
            return error(keyword, "a kernel never waits; remove `async`");
        }
        let parameter = |input: &FnArg| {
            let (pattern, ty): (Pat, Type) = match input {
                FnArg::Typed(typed) => ((*typed.pat).clone(), (*typed.ty).clone()),
                FnArg::Receiver(receiver) => receiver_as_parameter(receiver, owner),
            };
            match bare_type(&ty) {
                Type::Reference(it) if it.mutability.is_some() => (pattern, (*it.elem).clone(), Passing::Mutable),
                Type::Reference(it) => (pattern, (*it.elem).clone(), Passing::Shared),
                _ => (pattern, ty, Passing::Value),
            }
        };
        let parameters: Vec<_> = signature.inputs.iter().map(parameter).collect();
        let result = match &signature.output {
            ReturnType::Type(_, result) => (**result).clone(),
            ReturnType::Default if parameters.iter().any(|it| it.2 == Passing::Mutable) => parse_quote!(()),
            ReturnType::Default => {
                return error(
                    &signature.ident,
                    "a kernel returns its result; add a return type or a `&mut` parameter, or in a module `#[kernel(skip)]`",
                );
            }
        };
        Ok(Self { signature, parameters, result })
    }

    pub fn into_parameters(self) -> Vec<(Pat, Type, Passing)> {
        self.parameters
    }

    fn types(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().map(|(_, ty, _)| ty).chain([&self.result])
    }

    /// The one type that its arrays and tuples hold, if there is just one, and nothing else says more.
    pub fn only_leaf(&self, options: &Options, module: &Declarations) -> Option<&Type> {
        fn collect<'t>(ty: &'t Type, leaves: &mut Vec<&'t Type>) {
            match bare_type(ty) {
                Type::Array(array) => collect(&array.elem, leaves),
                Type::Tuple(tuple) => tuple.elems.iter().for_each(|item| collect(item, leaves)),
                leaf => leaves.push(leaf),
            }
        }
        let mut leaves = Vec::new();
        self.parameters.iter().for_each(|(_, ty, _)| collect(ty, &mut leaves));
        collect(option_argument(&self.result).unwrap_or(&self.result), &mut leaves);
        let is_uniform = self.signature.receiver().is_none() && leaves.iter().all(|leaf| same_type(leaf, leaves[0]));
        let is_plain =
            options.scalar.is_none() && options.shapes.is_empty() && !options.libraries.any() && !module.is_present;
        leaves.first().copied().filter(|_| is_uniform && is_plain)
    }

    fn mentions_parameter(&self, ty: &Type) -> bool {
        self.signature.generics.type_params().any(|parameter| mentions(ty.to_token_stream(), &[&parameter.ident]))
    }

    /// The likeliest scalar: one that fills a vector or matrix, then a lone float, then any name.
    fn find_scalar(&self, resolver: &Resolver) -> Result<Option<Type>> {
        fn collect(ty: &Ty, in_array: bool, found: &mut Vec<(Type, bool)>) {
            match ty {
                Ty::Array(item, _) => collect(item, true, found),
                Ty::Option(item) => collect(item, false, found),
                Ty::Tuple(items) => items.iter().for_each(|item| collect(item, false, found)),
                Ty::Struct(it) => it.fields.iter().for_each(|(_, ty)| collect(ty, false, found)),
                Ty::Shaped(shaped) => found.push((shaped.scalar.clone(), true)),
                Ty::Integer(ty) | Ty::Opaque(ty) => found.push(((**ty).clone(), in_array)),
                Ty::Any | Ty::Scalar | Ty::Bool => {}
            }
        }
        let mut found = Vec::new();
        for ty in self.types() {
            collect(&resolver.resolve(ty)?, false, &mut found);
        }
        let rank = |(ty, in_array): &(Type, bool)| {
            let scalar = Scalar::new(ty).ok().filter(|_| text(ty) != "Self")?;
            let is_parameter = self.signature.generics.type_params().any(|parameter| parameter.ident == text(ty));
            Some(match (scalar.is_primitive() || is_parameter, scalar.is_integer(), in_array) {
                (true, false, true) => 0,
                (true, true, true) => 1,
                (true, false, false) => 2,
                (false, _, true) => 3,
                (true, true, false) => 4,
                (false, _, false) => 5,
            })
        };
        Ok(found
            .iter()
            .filter_map(|it| Some((rank(it)?, &it.0)))
            .min_by_key(|(rank, _)| *rank)
            .map(|(_, ty)| ty.clone()))
    }

    pub fn read(&self, scalar: Scalar, resolver: &Resolver, options: &Options) -> Result<Signature> {
        if let (Some(keyword), false) = (&self.signature.constness, scalar.is_primitive()) {
            return error(
                keyword,
                "only a kernel on a primitive, such as `f32` or `i64`, can be `const`; remove `const`",
            );
        }
        let (generics, clause) = (&self.signature.generics, &self.signature.generics.where_clause);
        let bounds = crate::syntax::identifiers(quote::quote!(#generics #clause));
        let is_declared_float =
            bounds.iter().any(|name| ["Float", "FloatCore", "Real", "RealField"].iter().any(|it| name == it));
        let is_float = scalar.kind == Kind::Float || (is_declared_float && self.mentions_parameter(&scalar.ty));
        let libraries = if is_float { options.libraries } else { Libraries::default() };
        let resolver = Resolver { scalar: Some(&scalar.ty), libraries, ..*resolver };
        let resolve = |ty: &Type| {
            let resolved = resolver.resolve(ty)?;
            let is_mixed = has_other_float(&resolved) || !resolver.has_one_scalar(&resolved);
            match () {
                _ if is_mixed && options.scalar.is_some() => Ok(Ty::Opaque(Rc::new(ty.clone()))),
                _ if is_mixed => error(
                    ty,
                    format!(
                        "this kernel computes in `{0}`, and has one scalar type; use that here too, or add \
                     `#[kernel(scalar = {1})]` to pass the other through and convert it with `as`",
                        text(&scalar.ty),
                        text(if scalar.is_integer() && has_other_float(&resolved) && resolved.size() == 1 {
                            ty
                        } else {
                            &scalar.ty
                        })
                    ),
                ),
                _ => Ok(resolved),
            }
        };
        let parameter = |(index, (pattern, ty, passing)): (usize, &(Pat, Type, Passing))| {
            let name = match pattern {
                Pat::Ident(plain) if plain.by_ref.is_none() && plain.subpat.is_none() => plain.ident.clone(),
                _ => local(&format!("argument{index}")),
            };
            Ok(Parameter { pattern: pattern.clone(), name, ty: resolve(ty)?, passing: *passing })
        };
        Ok(Signature {
            is_generic: self.mentions_parameter(&scalar.ty),
            is_const: self.signature.constness.is_some(),
            is_declared_float,
            libraries,
            is_uniform: false,
            knows_names: resolver.knows_names,
            shapes: options.shapes.clone(),
            parameters: self.parameters.iter().enumerate().map(parameter).collect::<Result<_>>()?,
            result: resolve(&self.result)?,
            returns_known_reference: matches!(bare_type(&self.result), Type::Reference(it)
                if resolver.resolve(&it.elem).is_ok_and(|ty| !matches!(ty, Ty::Opaque(_)))),
            scalar,
        })
    }
}

fn has_other_float(ty: &Ty) -> bool {
    match ty {
        Ty::Opaque(ty) => Scalar::new(ty).is_ok_and(|scalar| scalar.is_primitive()),
        Ty::Array(item, _) | Ty::Option(item) => has_other_float(item),
        Ty::Tuple(items) => items.iter().any(has_other_float),
        _ => false,
    }
}

/// `owner` is the type of `self`, where the macro can see it.
pub fn receiver_type(receiver: &syn::Receiver, owner: Option<&Type>) -> Type {
    let owner = owner.cloned().unwrap_or(parse_quote!(Self));
    match &receiver.kind {
        syn::ReceiverKind::Reference(_, _, mutability) => parse_quote!(&#mutability #owner),
        syn::ReceiverKind::Typed(_, ty) => (**ty).clone(),
        _ => owner,
    }
}

fn receiver_as_parameter(receiver: &syn::Receiver, owner: Option<&Type>) -> (Pat, Type) {
    let mutability = receiver.mutability.filter(|_| !matches!(receiver.kind, syn::ReceiverKind::Reference(..)));
    let ident = Ident::new("self", receiver.self_token.span);
    (
        Pat::Ident(syn::PatIdent { attrs: Vec::new(), by_ref: None, mutability, ident, subpat: None }),
        receiver_type(receiver, owner),
    )
}

impl Signature {
    /// Whether the scalar is only a name that the signature happens to have.
    pub fn is_guessed(&self, options: &Options) -> bool {
        !self.scalar.is_primitive() && !self.is_generic && options.scalar.is_none()
    }

    /// Whether the scalar is sure to have a float's order and functions.
    pub fn is_float(&self) -> bool {
        self.scalar.kind == Kind::Float || (self.is_declared_float && !self.scalar.is_primitive())
    }

    /// `owner` is the type of `self`, where the macro can see it. `None` if nothing shows a scalar.
    pub fn read(
        signature: &syn::Signature,
        owner: Option<&Type>,
        options: &Options,
        module: &Declarations,
    ) -> Result<Option<Self>> {
        let written = Written::new(signature, owner)?;
        let resolver = Resolver {
            module,
            shapes: &options.shapes,
            scalar: None,
            knows_names: true,
            libraries: options.libraries,
            local: &|_| None,
        };
        let only_leaf = written.only_leaf(options, module);
        let scalar = match (&options.scalar, written.find_scalar(&resolver)?) {
            (Some(stated), _) => resolver.unalias(stated),
            (None, Some(found)) => found,
            // It is no scalar, and gets the error that says so.
            (None, None) => match only_leaf {
                Some(Type::Slice(slice)) => {
                    return error(slice, "a kernel needs the length; use an array like `[f32; 4]`");
                }
                Some(leaf) => leaf.clone(),
                None => return Ok(None),
            },
        };
        let is_uniform = only_leaf.is_some_and(|leaf| same_type(leaf, &scalar));
        Ok(Some(Self { is_uniform, ..written.read(Scalar::new(&scalar)?, &resolver, options)? }))
    }
}
