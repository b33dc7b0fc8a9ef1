//! The types and constants that the macro sees in a module.

use crate::derive;
use crate::integer::{Integer, fits, integer_type};
use crate::syntax::{map_identifiers, text};
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::collections::{HashMap, HashSet};
use syn::visit::Visit;
use syn::{Attribute, Expr, ImplItem, Item, ItemStruct, ItemType, Path, Type};

pub enum TypeItem {
    Alias(Box<ItemType>),
    /// With its matrix as an array type, if it derives `Matrix`.
    Struct(Box<ItemStruct>, Option<Box<Type>>),
    Opaque,
}

/// Items by their paths from inside the module, like `N` and `State::SIZE`.
#[derive(Default)]
pub struct Declarations {
    pub is_present: bool,
    types: HashMap<String, TypeItem>,
    constants: HashMap<String, (Type, Expr)>,
    integers: HashMap<String, Integer>,
    /// The names of its functions and imports.
    values: HashSet<String>,
    /// How many items its `impl`s have by each path, whatever their generic arguments.
    members: HashMap<String, usize>,
}

/// A path as the module's tables have it: without `self::` or generic arguments.
pub fn key(path: &Path) -> String {
    let skipped = usize::from(path.segments.len() > 1 && path.segments[0].ident == "self");
    path.segments.iter().skip(skipped).map(|segment| segment.ident.to_string()).collect::<Vec<_>>().join("::")
}

/// `cfg` has not been applied yet, so such an item may not be the one that is compiled.
pub fn is_conditional(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("cfg"))
}

pub fn owner_key(owner: &Type) -> Option<String> {
    if let Type::Path(path) = owner { Some(key(&path.path)) } else { None }
}

pub fn name_of(item: &ImplItem) -> Option<&syn::Ident> {
    match item {
        ImplItem::Fn(it) => Some(&it.sig.ident),
        ImplItem::Const(it) => Some(&it.ident),
        _ => None,
    }
}

/// The type as an expression names it, like `State::<f32>`.
pub fn with_turbofish(ty: &Type) -> Type {
    let mut ty = ty.clone();
    if let Type::Path(path) = &mut ty {
        for segment in &mut path.path.segments {
            if let syn::PathArguments::AngleBracketed(arguments) = &mut segment.arguments {
                arguments.colon2_token = Some(Default::default());
            }
        }
    }
    ty
}

impl Declarations {
    pub fn type_named(&self, path: &Path) -> Option<&TypeItem> {
        self.is_present.then(|| self.types.get(&key(path)))?
    }

    pub fn integer(&self, path: &str) -> Option<Integer> {
        self.integers.get(path.strip_prefix("self::").unwrap_or(path)).copied()
    }

    pub fn constant(&self, key: &str) -> Option<&(Type, Expr)> {
        self.constants.get(key)
    }

    /// Whether a path in an expression names a constant or a struct.
    pub fn defines(&self, path: &Path) -> bool {
        let is_defined = |key: String| {
            self.constants.contains_key(&key) || matches!(self.types.get(&key), Some(TypeItem::Struct(..)))
        };
        self.is_present && is_defined(key(path))
    }

    /// Whether it has a function of this name, or imports something by it.
    pub fn has_value(&self, name: &str) -> bool {
        self.values.contains(name)
    }

    /// How many of its `impl`s have an item at this path, such as `State::new`.
    pub fn member_count(&self, key: &str) -> usize {
        self.members.get(key).copied().unwrap_or(0)
    }

    fn add_names(&mut self, item: &Item) {
        struct Imports<'d>(&'d mut HashSet<String>);

        impl Visit<'_> for Imports<'_> {
            fn visit_use_name(&mut self, it: &syn::UseName) {
                self.0.insert(it.ident.to_string());
            }

            fn visit_use_rename(&mut self, it: &syn::UseRename) {
                self.0.insert(it.rename.to_string());
            }
        }

        match item {
            Item::Fn(it) if !is_conditional(&it.attrs) => _ = self.values.insert(it.sig.ident.to_string()),
            Item::Use(it) if !is_conditional(&it.attrs) => Imports(&mut self.values).visit_item_use(it),
            Item::Impl(block) => {
                for (owner, name) in block.items.iter().filter_map(|it| owner_key(&block.self_ty).zip(name_of(it))) {
                    let count = self.members.entry(format!("{owner}::{name}")).or_default();
                    // An inherent item beats a trait's.
                    *count = if block.trait_.is_some() { *count } else { *count + 1 };
                }
            }
            _ => {}
        }
    }

    pub fn has_member(&self, key: &str) -> bool {
        self.members.contains_key(key)
    }

    pub fn new(items: &[Item]) -> Self {
        let mut module = Self { is_present: true, ..Self::default() };
        items.iter().for_each(|item| module.add_names(item));
        for item in items {
            match item {
                Item::Type(alias) if !is_conditional(&alias.attrs) => {
                    module.types.insert(alias.ident.to_string(), TypeItem::Alias(Box::new(alias.clone())));
                }
                Item::Struct(it)
                    if !is_conditional(&it.attrs) && !it.fields.iter().any(|field| is_conditional(&field.attrs)) =>
                {
                    module.types.insert(
                        it.ident.to_string(),
                        TypeItem::Struct(Box::new(it.clone()), derive::shape_of(it).map(Box::new)),
                    );
                }
                Item::Type(ItemType { ident, .. })
                | Item::Struct(ItemStruct { ident, .. })
                | Item::Enum(syn::ItemEnum { ident, .. }) => {
                    module.types.insert(ident.to_string(), TypeItem::Opaque);
                }
                Item::Const(it) if !is_conditional(&it.attrs) => {
                    module.constants.insert(it.ident.to_string(), ((*it.ty).clone(), (*it.expr).clone()));
                }
                Item::Impl(block)
                    if block.trait_.is_none() && block.generics.params.is_empty() && !is_conditional(&block.attrs) =>
                {
                    for item in &block.items {
                        if let (ImplItem::Const(it), Some(owner)) = (item, owner_key(&block.self_ty))
                            && !is_conditional(&it.attrs)
                            && module.member_count(&format!("{owner}::{}", it.ident)) == 1
                            && let Ok(it) = syn::parse2::<syn::ImplItemConst>(with_owner(it, &block.self_ty))
                        {
                            module.constants.insert(format!("{owner}::{}", it.ident), (it.ty, it.expr));
                        }
                    }
                }
                _ => {}
            }
        }
        // Constants may be in any order, so each pass finds those whose operands are known.
        loop {
            let value = |(name, (ty, expr)): (&String, &(Type, Expr))| {
                let value =
                    Integer::of(expr, &|path| module.integer(path)).filter(|_| !module.integers.contains_key(name))?;
                fits(value.value, &text(ty)).then(|| (name.clone(), Integer { ty: integer_type(&text(ty)), ..value }))
            };
            let found: Vec<_> = module.constants.iter().filter_map(value).collect();
            if found.is_empty() {
                return module;
            }
            module.integers.extend(found);
        }
    }
}

/// The item with `Self` written out, as it reads the same wherever it is inlined.
pub fn with_owner(item: &impl ToTokens, owner: &Type) -> TokenStream {
    let owner = with_turbofish(owner);
    let at = |name: &proc_macro2::Ident| {
        map_identifiers(owner.to_token_stream(), &mut |it| {
            Some(syn::Ident::new(&it.to_string(), it.span().located_at(name.span())).into_token_stream())
        })
    };
    map_identifiers(item.to_token_stream(), &mut |name| (name == "Self").then(|| at(name)))
}
