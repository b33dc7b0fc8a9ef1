//! Moves between a struct's fields and the nested array of its lines.

use super::layout::{Layout, Size, Storage};
use crate::print::Runtime;
use crate::syntax::{bare_type, local};
use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

impl Layout {
    /// Whether the lines are reached without a trait, and so in a `const fn`.
    pub fn allows_const(&self) -> bool {
        self.scalar.is_primitive()
            && !matches!(self.storage, Storage::VectorArray | Storage::VectorFields | Storage::Alias)
    }

    pub fn line_type(&self) -> TokenStream {
        let (scalar, size) = (&self.scalar.ty, &self.size);
        quote!([#scalar; #size])
    }

    pub fn lines_type(&self) -> TokenStream {
        let (line, size) = (self.line_type(), &self.size);
        quote!([#line; #size])
    }

    /// What reading and writing need of the field types, as pairs of a type and its bounds.
    pub fn requirements(&self) -> Vec<(TokenStream, TokenStream)> {
        let line = self.line_type();
        let mut requirements = Vec::new();
        for (_, ty) in &self.fields {
            if self.is_unaligned {
                requirements.push((quote!(#ty), quote!(::core::marker::Copy)));
            }
            let vector = match (self.storage, ty) {
                (Storage::VectorFields, _) => ty,
                (Storage::VectorArray, Type::Array(array)) => bare_type(&array.elem),
                _ => continue,
            };
            requirements.push((quote!(#vector), quote!(::core::clone::Clone + ::core::convert::Into<#line>)));
            requirements.push((line.clone(), quote!(::core::convert::Into<#vector>)));
        }
        requirements
    }

    /// A reference to the lines of `this`.
    pub fn read(&self, this: &TokenStream, runtime: &Runtime) -> TokenStream {
        let (routines, private, scalar) = (runtime.routines(), runtime.private(), &self.scalar.ty);
        // Braces copy a packed field, which may be too misaligned to borrow.
        let places: Vec<TokenStream> = self
            .fields
            .iter()
            .map(|(member, _)| if self.is_unaligned { quote!({ #this.#member }) } else { quote!(#this.#member) })
            .collect();
        let cloned = |place: &TokenStream| quote!(::core::clone::Clone::clone(&#place));
        let owned = |place: &TokenStream| if self.scalar.is_primitive() { place.clone() } else { cloned(place) };
        let only = &places[0];
        let lines: Vec<TokenStream> = match self.storage {
            Storage::NestedArray => return quote!(&#only),
            Storage::FlatArray => {
                let length = match &self.size {
                    Size::Known(size) => {
                        let length = size * size;
                        quote!(#length)
                    }
                    Size::Named(size) => quote!({ (#size) * (#size) }),
                };
                return quote!(&#routines::from_flat::<#length, _>(&#only));
            }
            Storage::Packed { is_array, starts_on_diagonal } => {
                let entries = places.iter().map(owned);
                let packed = if is_array { only.clone() } else { quote!([#(#entries),*]) };
                return quote!(&#routines::from_packed(&#packed, #starts_on_diagonal));
            }
            Storage::VectorArray => return quote!(&#private::from_vectors(&#only)),
            Storage::Alias => return quote!(&#private::Entries::<#scalar>::to_lines(&#only)),
            Storage::ArrayFields => places.iter().map(owned).collect(),
            Storage::VectorFields => places
                .iter()
                .map(|place| {
                    let (vector, line) = (cloned(place), self.line_type());
                    quote!(::core::convert::Into::<#line>::into(#vector))
                })
                .collect(),
            Storage::ScalarFields => places
                .chunks(places.len().isqrt())
                .map(|line| {
                    let entries = line.iter().map(owned);
                    quote!([#(#entries),*])
                })
                .collect(),
        };
        quote!(&[#(#lines),*])
    }

    /// The struct that holds `lines`.
    pub fn write(&self, lines: &TokenStream, runtime: &Runtime) -> TokenStream {
        let (routines, private, scalar) = (runtime.routines(), runtime.private(), &self.scalar.ty);
        let parts: Vec<_> = (0..self.fields.len()).map(|index| local(&format!("part{index}"))).collect();
        let pattern = match self.storage {
            Storage::ArrayFields | Storage::VectorFields | Storage::Packed { is_array: false, .. } => {
                quote!([#(#parts),*])
            }
            Storage::ScalarFields => {
                let lines = parts.chunks(parts.len().isqrt()).map(|line| quote!([#(#line),*]));
                quote!([#(#lines),*])
            }
            _ => quote!(#(#parts)*),
        };
        let values = parts.iter().map(|part| match self.storage {
            Storage::FlatArray => quote!(#routines::to_flat(&#part)),
            Storage::VectorArray => quote!(#part.map(::core::convert::Into::into)),
            Storage::Alias => quote!(#private::Entries::<#scalar>::from_lines(&#part)),
            Storage::VectorFields => quote!(::core::convert::Into::into(#part)),
            _ => quote!(#part),
        });
        let members = self.fields.iter().map(|(member, _)| member);
        let (markers, ty) = (&self.markers, self.lines_type());
        let parts = match self.storage {
            Storage::Packed { starts_on_diagonal, .. } => {
                let size = &self.size;
                quote!(let #pattern = #routines::to_packed::<_, { #size }>(&#lines, #starts_on_diagonal);)
            }
            _ => quote!(let #pattern: #ty = #lines;),
        };
        quote!({
            #parts
            Self { #(#members: #values,)* #(#markers: ::core::marker::PhantomData,)* }
        })
    }
}
