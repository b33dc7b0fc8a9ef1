//! `#[kernel]` on a module: turns each of its functions into a kernel.

use super::declarations::{Declarations, is_conditional, name_of, owner_key, with_owner, with_turbofish};
use super::items::{Callee, Function, Module};
use super::options::{Options, Slicing};
use super::types::Signature;
use super::{aliases, function, sizes, stated, stub, whole_numbers};
use crate::syntax::{Errors, error, identifiers, text};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::collections::HashSet;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Error, ImplItem, Item, ItemFn, ItemImpl, ItemMod, Meta, Type, parse_quote};

/// Takes a function's own `#[kernel]` off it, and gives its options.
fn take_options(attributes: &mut Vec<Attribute>, inherited: &Options, errors: &mut Errors) -> Options {
    let mut options = Options { listing: None, batch: None, sum: None, inherits_simd: true, ..inherited.clone() };
    attributes.retain(|attribute| {
        let is_kernel = attribute.path().segments.last().is_some_and(|last| last.ident == "kernel");
        if let (true, Meta::List(list)) = (is_kernel, &attribute.meta) {
            errors.keep(options.read(list.tokens.clone()).finish());
        }
        !is_kernel
    });
    options
}

/// A function of the module, with where it stands.
struct Member {
    item: usize,
    /// Its place in an `impl`.
    within: Option<usize>,
    /// As written. The callee has `Self` replaced.
    written: ItemFn,
    key: Option<String>,
    callee: Callee,
}

/// With `sizes`, it is that of the first combination.
fn first_signature(function: &Function, module: &Declarations) -> Option<Signature> {
    let Function { item, owner, options } =
        sizes::specialised(function, &sizes::combinations(function).ok()?[0]).ok()?;
    Signature::read(&item.sig, owner.as_ref(), &options, module).ok()?
}

/// Writes out the types like `Self::Output` that an `impl` defines.
struct AssociatedTypes<'a>(&'a ItemImpl);

impl VisitMut for AssociatedTypes<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        let defined = self.0.items.iter().find_map(|item| match item {
            ImplItem::Type(it) if text(ty) == format!("Self::{}", it.ident) => Some(it.ty.clone()),
            _ => None,
        });
        match defined {
            Some(defined) => *ty = defined,
            None => visit_mut::visit_type_mut(self, ty),
        }
    }
}

impl Member {
    fn new(
        place: (usize, Option<usize>),
        mut written: ItemFn,
        (mut options, inherited): (Options, &Options),
        block: Option<&ItemImpl>,
        module: &Declarations,
    ) -> Self {
        let owner = block.map(|block| (*block.self_ty).clone());
        block.into_iter().for_each(|block| AssociatedTypes(block).visit_item_fn_mut(&mut written));
        let mut function =
            owner.as_ref().and_then(|owner| syn::parse2(with_owner(&written, owner)).ok()).unwrap_or(written.clone());
        function.sig.generics.params.extend(block.iter().flat_map(|block| block.generics.params.iter().cloned()));
        aliases::resolve_in_paths(&mut function.block, &options);
        whole_numbers::convert_in_float_calls(&mut function.block);
        // The module's sizes go to the functions that have those parameters.
        options.sizes.retain(|(name, _)| {
            !inherited.sizes.iter().any(|it| it.0 == *name)
                || function.sig.generics.const_params().any(|it| it.ident == *name)
        });
        let signature = first_signature(
            &Function { item: function.clone(), owner: owner.clone(), options: options.clone() },
            module,
        );
        // No kernel could be such a getter, so it stays plain Rust.
        if signature.as_ref().is_some_and(|it| it.returns_known_reference)
            && !options.has_lanes()
            && options.listing.is_none()
        {
            options.skip = Some(parse_quote!(skip));
        }
        if let (Some(owner), Some(path)) = (&owner, &mut options.jacobian) {
            *path = syn::parse2(with_owner(path, owner)).unwrap_or(path.clone());
        }
        let is_visible = !is_conditional(&written.attrs)
            && block.is_none_or(|block| !is_conditional(&block.attrs) && block.trait_.is_none());
        let prefix = owner.as_ref().map_or(Some(String::new()), |owner| Some(format!("{}::", owner_key(owner)?)));
        let key = prefix.filter(|_| is_visible).map(|prefix| format!("{prefix}{}", written.sig.ident));
        // Two `impl`s of one type are told apart by their arguments.
        let key = key.map(|key| match owner.as_ref().filter(|_| module.member_count(&key) > 1) {
            Some(owner) => format!("{}::{}", text(&with_turbofish(owner)), written.sig.ident),
            None => key,
        });
        let callee = Callee { function: Function { item: function, owner, options }, signature };
        Self { item: place.0, within: place.1, written, key, callee }
    }
}

fn members(items: &mut [Item], module: &Declarations, inherited: &Options, errors: &mut Errors) -> Vec<Member> {
    let mut members = Vec::new();
    for (index, item) in items.iter_mut().enumerate() {
        match item {
            Item::Fn(function) => {
                let options = take_options(&mut function.attrs, inherited, errors);
                members.push(Member::new((index, None), function.clone(), (options, inherited), None, module));
            }
            Item::Impl(block) => {
                for place in 0..block.items.len() {
                    let ImplItem::Fn(method) = &mut block.items[place] else { continue };
                    let options = take_options(&mut method.attrs, inherited, errors);
                    let Ok(written) = syn::parse2(method.to_token_stream()) else { continue };
                    members.push(Member::new((index, Some(place)), written, (options, inherited), Some(block), module));
                }
            }
            _ => {}
        }
    }
    members
}

/// What a kernel inlines no longer counts as used. This silences the lints on each item that a kernel names.
fn allow_unused(items: &mut [Item], named: &HashSet<String>) {
    let is_named = |tokens: TokenStream| identifiers(tokens).iter().any(|name| named.contains(&name.to_string()));
    for item in items {
        let (attributes, name) = match item {
            Item::Const(it) => (&mut it.attrs, it.ident.to_token_stream()),
            Item::Type(it) => (&mut it.attrs, it.ident.to_token_stream()),
            Item::Fn(it) => (&mut it.attrs, it.sig.ident.to_token_stream()),
            Item::Struct(it) => (
                &mut it.attrs,
                it.fields.members().map(|it| it.to_token_stream()).chain([it.ident.to_token_stream()]).collect(),
            ),
            Item::Impl(it) => {
                (&mut it.attrs, it.items.iter().filter_map(name_of).flat_map(ToTokens::to_token_stream).collect())
            }
            _ => continue,
        };
        if is_named(name) {
            attributes.insert(0, parse_quote!(#[allow(dead_code)]));
        }
    }
}

/// The macro would read the module's constant where Rust reads the parameter.
fn reject_shadowing(function: &Function, module: &Module) -> syn::Result<()> {
    match function
        .item
        .sig
        .generics
        .const_params()
        .find(|it| module.declarations.constant(&it.ident.to_string()).is_some())
    {
        Some(it) => error(&it.ident, format!("the module has a constant `{}` too; rename one", it.ident)),
        None => Ok(()),
    }
}

pub fn expand(mut item: ItemMod, options: &Options) -> TokenStream {
    let mut errors = Errors::default();
    if let Some(name) = &options.listing {
        errors.keep::<()>(error(name, "a listing is of one function; put `#[kernel(listing = NAME)]` on that"));
    }
    for Slicing { option, .. } in options.slicings() {
        let message = format!("a {0} is of one function; put `#[kernel({0})]` on each that needs one", text(option));
        errors.keep::<()>(error(option, message));
    }
    let Some((_, items)) = &mut item.content else {
        return Error::new_spanned(&item, "a macro cannot see into another file; write the module inline")
            .into_compile_error();
    };
    let mut module = Module { declarations: Declarations::new(items), ..Module::default() };
    let members = members(items, &module.declarations, options, &mut errors);
    let is_kernel = |member: &&Member| member.callee.function.options.skip.is_none();
    let bodies =
        members.iter().filter(is_kernel).flat_map(|member| identifiers(member.written.block.to_token_stream()));
    let stated =
        members.iter().flat_map(|member| identifiers(member.callee.function.options.jacobian.to_token_stream()));
    allow_unused(items, &bodies.chain(stated).map(|name| name.to_string()).collect());
    for member in &members {
        let key = member.key.clone().filter(|_| member.callee.signature.is_some());
        module.callees.extend(key.map(|key| (key, member.callee.clone())));
    }
    for member in &members {
        // A wrong one is dropped, so that its uses add no errors.
        if errors.keep(stated::check(&member.callee, &module)).is_none() {
            let callee = member.key.as_ref().and_then(|key| module.callees.get_mut(key));
            callee.into_iter().for_each(|callee| callee.function.options.jacobian = None);
        }
    }
    let mut listings = TokenStream::new();
    for member in members.iter().filter(is_kernel) {
        let (function, mut written) = (&member.callee.function, member.written.clone());
        if let Item::Fn(allowed) = &items[member.item] {
            written.attrs.clone_from(&allowed.attrs);
        }
        let is_in_trait = matches!(items[member.item], Item::Impl(ItemImpl { trait_: Some(_), .. }));
        let generated = match function.options.slicings().next() {
            Some(Slicing { option, .. }) if is_in_trait => error(
                option,
                format!(
                    "a trait has no room for a {}; move this kernel to a plain `impl`, and call it here",
                    text(option)
                ),
            ),
            _ => reject_shadowing(function, &module)
                .and_then(|()| function::generate(function, written.clone(), &module)),
        };
        let (tokens, listing) = match errors.keep(generated) {
            Some(Some(generated)) => generated,
            // With no scalar in sight there is nothing to generate.
            Some(None) => continue,
            None => {
                let alone = Options { batch: None, sum: None, ..function.options.clone() };
                stub::stub(written.into_token_stream(), if is_in_trait { &alone } else { &function.options })
            }
        };
        match (&mut items[member.item], member.within) {
            (Item::Impl(block), Some(place)) if block.trait_.is_none() => {
                block.items[place] = ImplItem::Verbatim(quote!(#tokens #listing))
            }
            (Item::Impl(block), Some(place)) => {
                block.items[place] = ImplItem::Verbatim(tokens);
                listings.extend(listing);
            }
            (item, _) => *item = Item::Verbatim(quote!(#tokens #listing)),
        }
    }
    items.push(Item::Verbatim(listings));
    let errors = errors.finish().err().map(Error::into_compile_error);
    quote!(#item #errors)
}
