//! What a sum gives: its kernel's result, with no `Option`.

use crate::graph::External;
use crate::print::{Argument, Externals};
use crate::syntax::bare_type;
use crate::tree::{Group, Tree};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{GenericArgument, PathArguments, ReturnType, Type, parse_quote};

/// Makes that of the totals of an item's terms.
pub struct Total {
    pub finish: External,
    /// For each number, its term. One that is always zero has none.
    pub args: Vec<Tree<Option<usize>>>,
    pub count: usize,
    /// Its type, where the written one hides an `Option` in an alias.
    pub ty: Option<TokenStream>,
}

impl Total {
    pub fn print(&self, externals: &impl Externals, totals: &Ident, zero: &TokenStream) -> TokenStream {
        fn numbers(tree: &Tree<Option<usize>>, totals: &Ident, zero: &TokenStream) -> TokenStream {
            match tree {
                Tree::Leaf(term) => term.map_or(zero.clone(), |index| quote!(#totals[#index])),
                Tree::Branch(group, items) => {
                    let items = items.iter().map(|item| numbers(item, totals, zero));
                    if *group == Group::Array { quote!([#(#items),*]) } else { quote!((#(#items,)*)) }
                }
            }
        }
        externals.print(self.finish, self.args.iter().map(|arg| Argument::atom(numbers(arg, totals, zero))).collect()).0
    }
}

pub fn total_type(result: &ReturnType) -> Type {
    if let ReturnType::Type(_, ty) = result { without_options(ty, &mut 0) } else { parse_quote!(()) }
}

/// It counts those that it removes.
pub fn without_options(ty: &Type, count: &mut usize) -> Type {
    let mut ty = bare_type(ty).clone();
    match &mut ty {
        Type::Array(it) => *it.elem = without_options(&it.elem, count),
        Type::Tuple(it) => it.elems.iter_mut().for_each(|part| *part = without_options(part, count)),
        Type::Path(it) => {
            if let Some(last) = it.path.segments.last().filter(|last| last.ident == "Option")
                && let PathArguments::AngleBracketed(arguments) = &last.arguments
                && let Some(GenericArgument::Type(contents)) = arguments.args.first()
            {
                *count += 1;
                return without_options(contents, count);
            }
        }
        _ => {}
    }
    ty
}
