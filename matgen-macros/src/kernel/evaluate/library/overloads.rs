//! Picks one of a library's functions of some name, and inlines it.

use super::Instance;
use super::patterns::{Fit, name_of};
use crate::integer::Integer;
use crate::kernel::evaluate::values::Term;
use crate::kernel::evaluate::{At, Evaluator, Outcome, Stop};
use crate::kernel::library::{Entry, entries};
use crate::kernel::types::{Key, Passing, Stem, Ty, Written};
use crate::scalar::Kind;
use crate::syntax::{bare_expr, substitute, text};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::rc::Rc;
use syn::{AngleBracketedGenericArguments, Block, Expr, Item, ItemFn, Pat, ReturnType, Type, parse_quote};

pub struct Definition {
    pub is_constant: bool,
    pub is_method: bool,
    is_recent: bool,
    generics: Vec<String>,
    pub parameters: Vec<(Pat, Type, Passing)>,
    pub result: Type,
    block: Block,
}

#[derive(Clone)]
pub struct Overload {
    pub definition: Rc<Definition>,
    pub instance: Instance,
}

/// Whose function is sought.
#[derive(Clone)]
pub enum Owner {
    Known(Key),
    /// The arguments are to show which, as in `Point::from(v)`.
    AnyOf(Vec<Stem>),
    Scalar,
    /// It is a function that only the libraries call.
    Nobody,
}

/// The arguments of a call that may go to a library.
pub struct Given {
    pub values: Vec<Term>,
    /// The same, as a call that passes through takes them.
    pub passed: Vec<Option<Term>>,
}

impl Evaluator<'_> {
    /// What depends on the kernel in the libraries' source.
    fn kernels_names(&self, entry: &Entry) -> Vec<(String, TokenStream)> {
        let scalar = &self.kernel.signature.scalar;
        let (ty, is_single) = (&scalar.ty, scalar.suffix == "f32");
        let decimal = |value: f64| Literal::f64_unsuffixed(value).into_token_stream();
        let epsilon = match scalar.kind {
            Kind::Float => decimal(if is_single { f32::EPSILON.into() } else { f64::EPSILON }),
            _ => quote!(#ty::default_epsilon()),
        };
        let names = [
            ("Scalar", quote!(#ty)),
            ("IS_SINGLE", quote!(#is_single)),
            (
                "TAKES_DERIVATIVES",
                (entry.text.contains("TAKES_DERIVATIVES") && self.kernel.takes_derivatives()).into_token_stream(),
            ),
            ("DIFFERENTIATES", self.graph.differentiates.into_token_stream()),
            ("EPSILON", epsilon),
            ("PI", decimal(std::f64::consts::PI)),
        ];
        names.map(|(name, value)| (name.into(), value)).into()
    }

    fn parse_definition(&self, entry: &Entry) -> syn::Result<Definition> {
        let (mut tokens, mut names): (TokenStream, _) = (entry.text.parse()?, self.kernels_names(entry));
        names.retain(|(name, _)| entry.text.contains(name));
        if !names.is_empty() {
            tokens = substitute(tokens, &names);
        }
        let (ItemFn { sig, block, .. }, is_constant) = match syn::parse2(tokens)? {
            Item::Const(syn::ItemConst { ident, ty, expr, .. }) => (parse_quote!(fn #ident() -> #ty { #expr }), true),
            Item::Fn(function) => (function, false),
            other => return Err(syn::Error::new_spanned(other, "a library has only functions and constants")),
        };
        Ok(Definition {
            is_constant,
            is_method: sig.receiver().is_some(),
            is_recent: entry.is_recent,
            generics: sig.generics.const_params().map(|it| it.ident.to_string()).collect(),
            parameters: Written::new(&sig, None)?.into_parameters(),
            result: if let ReturnType::Type(_, ty) = &sig.output { (**ty).clone() } else { parse_quote!(()) },
            block: *block,
        })
    }

    /// The instances of an entry that are this owner's.
    fn instances(&mut self, entry: &'static Entry, owner: &Owner) -> syn::Result<Vec<Instance>> {
        let mut found = Vec::new();
        for written in entry.owners.split(" | ") {
            let stem = Stem::named(written.split('<').next().unwrap_or(written)).map(|(stem, _)| stem);
            let is_possible = match owner {
                Owner::Known(key) => stem == Some(key.stem),
                Owner::AnyOf(stems) => stem.is_some_and(|stem| stems.contains(&stem)),
                Owner::Scalar => written == "T",
                Owner::Nobody => written.is_empty(),
            };
            if !is_possible || stem.is_none() {
                found.extend(is_possible.then(Instance::default));
                continue;
            }
            if !self.library.owners.contains_key(written) {
                self.library.owners.insert(written, Rc::new(syn::parse_str(written)?));
            }
            let (pattern, mut instance) = (&self.library.owners[written], Instance::of(&self.library.owners[written]));
            match owner {
                Owner::Known(key) if !instance.takes_key(pattern, *key) => continue,
                // `Vec<N> | Vec3A` has an `N` for both.
                Owner::Known(key) if written.ends_with('A') => instance.sizes.push(("N".into(), key.sizes[0])),
                _ => {}
            }
            found.push(instance);
        }
        Ok(found)
    }

    pub(super) fn overloads(&mut self, owner: &Owner, name: &str) -> Outcome<Vec<Overload>> {
        let mut found = Vec::new();
        for entry in entries(name) {
            for instance in self.instances(entry, owner)? {
                if !self.library.definitions.contains_key(&entry.text.as_ptr()) {
                    self.library.definitions.insert(entry.text.as_ptr(), Rc::new(self.parse_definition(entry)?));
                }
                found.push(Overload { definition: self.library.definitions[&entry.text.as_ptr()].clone(), instance });
            }
        }
        Ok(found)
    }

    /// Those that take so many arguments, and these sizes after `::`.
    pub(super) fn narrowed(
        &mut self,
        mut overloads: Vec<Overload>,
        count: usize,
        turbofish: Option<&AngleBracketedGenericArguments>,
    ) -> Outcome<Vec<Overload>> {
        let given = Vec::from_iter(turbofish.iter().flat_map(|it| &it.args));
        overloads.retain(|it| it.definition.parameters.len() == count && it.definition.generics.len() == given.len());
        for (index, argument) in given.into_iter().enumerate().take(if overloads.is_empty() { 0 } else { usize::MAX }) {
            let size = syn::parse2::<Expr>(argument.to_token_stream())
                .ok()
                .filter(|it| !self.is_foreign(it) && !matches!(it, Expr::Infer(_)));
            let size =
                size.map(|it| self.integer(&it)).transpose()?.flatten().and_then(|it| usize::try_from(it.value).ok());
            let Some(size) = size.filter(|&it| it > 0) else { return Ok(Vec::new()) };
            overloads.iter_mut().for_each(|it| it.instance.sizes.push((it.definition.generics[index].clone(), size)));
        }
        Ok(overloads)
    }

    /// Whether a parameter may be given one of nalgebra's views, whose type is not the one in the libraries' source.
    fn takes_views(&self, Overload { instance, .. }: &Overload, pattern: &Type) -> bool {
        instance.stem(pattern) == Some(Stem::Matrix) && !self.frame.is_differentiated
    }

    /// Evaluates the arguments from the parameter `first` on. If there is only one overload, they get its types.
    pub(super) fn given(&mut self, overloads: &[Overload], first: usize, exprs: &[&Expr]) -> Outcome<Given> {
        let mut hints = vec![Ty::Any; exprs.len()];
        if let [only] = overloads {
            for ((hint, expr), (_, pattern, _)) in hints.iter_mut().zip(exprs).zip(&only.definition.parameters[first..])
            {
                if matches!(bare_expr(expr), Expr::MethodCall(it) if it.method == "into") {
                    *hint = self.type_in(pattern, &only.instance).unwrap_or(Ty::Any);
                }
            }
        }
        let mut passed = self.hinted_arguments(exprs, &hints, true)?;
        let values = self.each(exprs.iter().zip(&hints).zip(&mut passed), |e, ((expr, hint), passed)| {
            let value = match passed.clone().or_else(|| e.euler_order(expr)) {
                Some(term) => return Ok(term),
                None if e.is_foreign(expr) && matches!(hint, Ty::Any) => e.base(expr)?,
                None => e.expr(expr, hint)?,
            };
            // It must not be evaluated again.
            *passed = Some(value.clone()).filter(|it| e.has_effects(expr) && !it.is_only_in_macro());
            Ok(value)
        })?;
        Ok(Given { values, passed })
    }

    /// The overload that these arguments fit. What the macro cannot see must leave no choice.
    pub(super) fn fitting(
        &mut self,
        overloads: &[Overload],
        args: &[Term],
        fits: &[Fit],
        at: At,
    ) -> Outcome<Option<Overload>> {
        let args = self.each(args, |e, arg| {
            if let Term::Mutable(place) = arg {
                e.peek(place, at).and_then(|it| e.recalled(it, at))
            } else {
                Ok(arg.clone())
            }
        })?;
        let has_unseen = args.iter().any(|it| self.is_unseen(it));
        for &fit in fits {
            let mut found = overloads.to_vec();
            found.retain_mut(|Overload { definition, instance }| {
                args.iter().zip(&definition.parameters).all(|(arg, (_, pattern, _))| {
                    (name_of(pattern) == "Self" && instance.owner.is_none())
                        || self.fits_parameter(arg, pattern, instance, fit)
                })
            });
            let Some(first) = found.first().filter(|_| found.len() == 1 || !has_unseen) else { continue };
            let Overload { definition, instance } = first;
            let is_open = |(arg, (_, pattern, _)): (&Term, &(Pat, Type, Passing))| {
                self.is_unseen(arg) && (self.takes_views(first, pattern) || takes_slices(instance, pattern))
            };
            let is_open = args.iter().zip(&definition.parameters).any(is_open)
                || definition
                    .parameters
                    .iter()
                    .map(|it| &it.1)
                    .chain([&definition.result])
                    .any(|it| name_of(it) != "Self" && self.type_in(it, instance).is_none())
                || instance.owner.as_ref().is_some_and(|owner| instance.key(owner).is_none());
            return Ok((!is_open).then(|| first.clone()));
        }
        Ok(None)
    }

    pub(super) fn inline_overload(
        &mut self,
        Overload { definition, mut instance }: Overload,
        args: Vec<(Term, At)>,
        at: At,
    ) -> Outcome {
        if let (true, false, Some(owner)) = (definition.is_recent, self.is_in_library(), &instance.owner) {
            instance.key(owner).into_iter().for_each(|key| self.require_inherent(key, at));
        }
        let terms =
            self.each(args.into_iter().zip(&definition.parameters), |e, ((term, at), (name, pattern, passing))| {
                let ty = e.type_in(pattern, &instance).unwrap_or(Ty::Any);
                if let (Ty::Integer(_), Some(size)) = (&ty, e.as_integer(&term)) {
                    instance.sizes.push((text(name), size as usize));
                }
                match (passing, &ty) {
                    (Passing::Mutable, _) => Ok(term),
                    (_, Ty::Any) => Ok(term),
                    _ => e.conform(term, &ty, at).map(Term::stated),
                }
            })?;
        let mut frame = self.frame.inner();
        frame.result = self.type_in(&definition.result, &instance).ok_or(Stop::Reported)?;
        let (sizes, result) = (instance.sizes.clone(), frame.result.clone());
        let run = |e: &mut Self| {
            for (name, size) in sizes {
                let name = format_ident!("{name}");
                e.bind(&parse_quote!(#name), Term::Integer(Integer::index(size)))?;
            }
            definition.parameters.iter().zip(terms).try_for_each(|((name, ..), term)| e.bind(name, term))?;
            let value = e.block(&definition.block, &result)?;
            e.conform(value, &result, at).map(Term::stated)
        };
        self.at_home(Some(self.home(instance, at)), |e| e.in_scope(&[], |e| e.body(frame, at, run)))
    }
}

/// nalgebra takes a slice where the libraries' source has an array.
fn takes_slices(instance: &Instance, pattern: &Type) -> bool {
    let referent = if let Type::Reference(it) = pattern { &it.elem } else { pattern };
    let is_matrix = instance.owner.as_ref().is_some_and(|owner| instance.stem(owner) == Some(Stem::Matrix));
    is_matrix && matches!(referent, Type::Array(_))
}
