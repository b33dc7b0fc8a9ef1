//! Values that are built by name: `Some`, structs, and the constants and constructors of known types.

use super::{Term, Whole};
use crate::algebra::Matrix;
use crate::graph::Value;
use crate::integer::Integer;
use crate::kernel::declarations::{self, TypeItem};
use crate::kernel::evaluate::effects::Action;
use crate::kernel::evaluate::library::{name_of, owner_in};
use crate::kernel::evaluate::names::{Meaning, Variant, is_of_option};
use crate::kernel::evaluate::{At, Evaluator, Outcome, fail};
use crate::kernel::sizes;
use crate::kernel::types::{Family, Shaped, Struct, Ty, arguments};
use crate::syntax::{bare_expr, same_type, text};
use quote::quote;
use std::rc::Rc;
use syn::{Expr, ExprStruct, Member, Path, Type, parse_quote};

impl Evaluator<'_> {
    /// The value of a path, or of a call to one, if that builds something that the kernel knows.
    pub fn constructor(&mut self, expr: &Expr, hint: &Ty) -> Outcome<Option<Term>> {
        let (callee, args) = match expr {
            Expr::Call(call) => (bare_expr(&call.func), Some(call.args.iter().collect::<Vec<_>>())),
            _ => (expr, None),
        };
        let Expr::Path(syn::ExprPath { qself: None, path, .. }) = callee else {
            return Ok(None);
        };
        let name = path.segments[path.segments.len() - 1].ident.to_string();
        match (name.as_str(), args.as_deref()) {
            ("None", None) if is_of_option(path) => Ok(Some(self.none())),
            ("Some", Some([contents])) if is_of_option(path) => {
                self.item(contents, &hint.item(0)).map(|contents| Some(self.some(contents)))
            }
            ("Ok" | "Err", Some([contents])) => match Variant::named(path) {
                // It is no scalar.
                Some(_) if matches!(hint, Ty::Any) && self.is_independent(expr) => {
                    Ok(Some(self.plain_operand(expr, hint)))
                }
                Some(variant) => self.variant(variant, contents, hint),
                None => Ok(None),
            },
            (_, Some(args))
                if matches!(
                    self.kernel.module.declarations.type_named(path),
                    Some(TypeItem::Struct(..) | TypeItem::Alias(_))
                ) =>
            {
                let fields = args.iter().enumerate().map(|(index, expr)| (Member::from(index), *expr)).collect();
                self.struct_named(path, hint)?.map(|ty| self.struct_of(&ty, fields, None, expr)).transpose()
            }
            _ if path.segments.len() == 1 || self.kernel.module.defines(path) => Ok(None),
            (_, args) => {
                match self.library_item(path, if let Expr::Call(call) = expr { Some(call) } else { None }, hint)? {
                    None => owner_in(path)
                        .and_then(|it| self.shaped_named(&it))
                        .map_or(Ok(None), |shaped| self.associated(&shaped, &name, args, expr)),
                    found => Ok(found),
                }
            }
        }
    }

    /// A generic alias that stands before `::`, as a signature would write it.
    pub fn with_arguments(&self, written: &Type) -> Type {
        let Type::Path(syn::TypePath { path, qself: None, .. }) = written else { return written.clone() };
        let is_it = |name: &&Type| path.is_ident(&name_of(name)) || text(name) == text(path).replace("::<", "<");
        let scalar = &self.kernel.signature.scalar.ty;
        match self.kernel.module.declarations.type_named(path) {
            _ if !self.kernel.signature.libraries.any() => written.clone(),
            Some(TypeItem::Alias(it)) if it.generics.type_params().count() == 1 && arguments(written).is_empty() => {
                parse_quote!(#path<#scalar>)
            }
            _ => self.frame.shapes.iter().map(|(name, _)| name).find(is_it).unwrap_or(written).clone(),
        }
    }

    /// The vector or matrix type that stands before `::`, where it may leave out its scalar.
    pub fn shaped_named(&self, ty: &Type) -> Option<Rc<Shaped>> {
        let (scalar, ty) = (&self.kernel.signature.scalar.ty, &self.with_arguments(ty));
        let shaped = self.with_resolver(|resolver| match (resolver.resolve(ty), ty) {
            (Ok(Ty::Shaped(shaped)), _) => Some(shaped),
            (Ok(Ty::Opaque(_)), Type::Path(it)) if self.kernel.module.declarations.type_named(&it.path).is_none() => {
                resolver.known(ty, Some(scalar)).ok()?.map(Rc::new)
            }
            _ => None,
        });
        shaped.filter(|shaped| same_type(&shaped.scalar, scalar) && shaped.family != Family::Stated)
    }

    /// `zeros()` or `identity()`, of a type that only its use shows.
    pub fn constant_matrix(&mut self, shaped: &Rc<Shaped>, name: &str, is_call: bool) -> Outcome<Option<Term>> {
        if is_call && matches!(name, "zeros" | "identity") {
            self.associated(shaped, name, Some(&[]), &parse_quote!(()))
        } else {
            Ok(None)
        }
    }

    /// The usual constants and constructors are evaluated, so that their zeros fold.
    fn associated(
        &mut self,
        shaped: &Rc<Shaped>,
        name: &str,
        args: Option<&[&Expr]>,
        at: &Expr,
    ) -> Outcome<Option<Term>> {
        let (rows, columns, is_vector) = (shaped.rows, shaped.columns.unwrap_or(1), shaped.columns.is_none());
        let column = Ty::array(Ty::Scalar, rows);
        let build = |entry: &dyn Fn(usize, usize) -> Value| Matrix::from_fn(rows, columns, entry);
        let unit = |is_one: bool| if is_one { Value::ONE } else { Value::ZERO };
        let axis = |letter: &str| {
            "xyzw".find(&letter.to_lowercase()).filter(|&axis| letter.len() == 1 && axis < rows && is_vector)
        };
        let mut whole = Whole::No;
        let matrix = match (name, args, axis(name.trim_start_matches("NEG_"))) {
            ("ZERO", None, _) | ("zeros", Some([]), _) => build(&|_, _| Value::ZERO),
            ("ONE", None, _) if is_vector => build(&|_, _| Value::ONE),
            ("IDENTITY", None, _) | ("identity", Some([]), _) => build(&|i, j| unit(i == j)),
            (_, None | Some([]), Some(axis)) => build(&|i, _| unit(i == axis).negated_if(name.starts_with("NEG_"))),
            ("splat" | "repeat" | "from_element", Some([x]), _) => {
                self.entries(x, &Ty::Scalar).map(|x| build(&|_, _| x[0]))?
            }
            ("from_array", Some([v]), _) if is_vector => self.entries(v, &column).map(Matrix::from_column)?,
            ("from_diagonal", Some([v]), _) if rows == columns => {
                self.entries(v, &column).map(|v| build(&|i, j| if i == j { v[i] } else { Value::ZERO }))?
            }
            ("from_cols", Some(args), _) if args.len() == columns && columns > 1 => {
                self.each(args, |e, v| e.entries(v, &column)).map(|all| build(&|i, j| all[j][i]))?
            }
            ("new", Some(args), _)
                if args.len() == rows * columns && (is_vector || shaped.family == Family::Nalgebra) =>
            {
                let (all, mark) = self.listed_entries(args.iter().copied())?;
                // Only nalgebra's types can be of integers under the same name.
                whole = if shaped.family == Family::Nalgebra { mark } else { Whole::No };
                build(&|i, j| all[i * columns + j])
            }
            ("from_fn", Some([f]), _) if shaped.family == Family::Nalgebra => {
                let callee = self.value(f)?;
                // nalgebra goes column by column, which a closure with state could tell.
                let entry = |k: usize| {
                    let indexes = [k % rows, k / rows].map(|index| Term::Integer(Integer::index(index)));
                    self.apply_function(&callee, indexes.into(), &Ty::Scalar, *f)
                        .and_then(|entry| self.scalar(entry, *f))
                };
                (0..rows * columns)
                    .map(entry)
                    .collect::<Outcome<Vec<_>>>()
                    .map(|all| build(&|i, j| all[j * rows + i]))?
            }
            _ if name.starts_with("from") || name == "new" => return self.foreign_constructor(shaped, at).map(Some),
            _ => return Ok(None),
        };
        let term = Self::shaped(shaped, &matrix).marked(whole);
        self.check_type(&Ty::Shaped(shaped.clone()));
        if args.is_some_and(|args| !args.is_empty()) && name != "from_array" {
            self.warn_of_own_type(shaped, Meaning::Entry, at);
        }
        if shaped.family == Family::Nalgebra && matches!(name, "new" | "from_fn") {
            self.check_indexed(&term);
        }
        Ok(Some(term))
    }

    fn foreign_constructor(&mut self, shaped: &Rc<Shaped>, expr: &Expr) -> Outcome {
        let ty = Ty::Shaped(shaped.clone());
        match expr {
            Expr::Call(call) => {
                let terms = self.dependent_arguments(&call.args.iter().collect::<Vec<_>>(), false)?;
                self.foreign_call(call, &terms, &ty)
            }
            _ => Ok(Term::opaque(self.plain_rust(expr), Ty::Any)),
        }
    }

    /// The scalars, and whether Rust would take them all for integers.
    pub fn listed_entries<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Outcome<(Vec<Value>, Whole)> {
        let entries = self.each(exprs, |e, expr| {
            let term = e.value_as(expr, &Ty::Scalar)?;
            e.scalar(term.clone(), expr).map(|value| (value, term))
        })?;
        let (values, terms): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        Ok((values, Whole::of_all(&terms)))
    }

    fn entries(&mut self, expr: &Expr, ty: &Ty) -> Outcome<Vec<Value>> {
        let hint = if matches!(ty, Ty::Scalar) { ty } else { &Ty::Any };
        let term = if self.is_foreign(expr) && !matches!(ty, Ty::Scalar) {
            self.base(expr)?
        } else {
            self.value_as(expr, hint)?
        };
        if matches!((&term, ty), (Term::Opaque(_), Ty::Array(..))) {
            return fail(expr, "a macro cannot see this vector; bind it first, like `let v: Vec3 = ...;`");
        }
        let term = self.conform(term, ty, expr)?;
        self.operand(term, expr).map(|operand| operand.matrix.column(0))
    }

    /// A struct of the module. A literal may leave its arguments to the type that is asked of it.
    fn struct_named(&mut self, path: &Path, hint: &Ty) -> Outcome<Option<Rc<Struct>>> {
        if let Ty::Struct(hinted) = hint
            && hinted.name == declarations::key(path)
            && !self.is_in_library()
        {
            return Ok(Some(hinted.clone()));
        }
        // With `sizes`, one that leaves out its arguments has those of `Self`.
        let is_bare = |owner: &&Type| path.is_ident(&name_of(owner)) && sizes::are_in(owner);
        let written = self.kernel.owner.filter(is_bare).cloned().unwrap_or_else(|| parse_quote!(#path));
        Ok(if let Ty::Struct(ty) = self.resolve(&written)? { Some(ty) } else { None })
    }

    pub fn struct_literal(&mut self, literal: &ExprStruct, hint: &Ty) -> Outcome {
        let fields: Vec<(Member, &Expr)> =
            literal.fields.iter().map(|field| (field.member.clone(), &field.expr)).collect();
        if let Some(ty) = self.struct_named(&literal.path, hint)? {
            return self.struct_of(&ty, fields, literal.rest.as_deref(), literal);
        }
        let exprs: Vec<&Expr> = fields.iter().map(|(_, expr)| *expr).chain(literal.rest.as_deref()).collect();
        let terms = self.dependent_arguments(&exprs, false)?;
        let mut values = self.each(exprs.iter().zip(&terms), |e, (expr, term)| e.argument(expr, term.as_ref()))?;
        let (path, members, rest) =
            (&literal.path, fields.iter().map(|(member, _)| member), values.split_off(fields.len()));
        let tokens = quote!(#path { #(#members: #values,)* #(..#rest)* });
        let action = if exprs.iter().zip(&terms).any(|(expr, term)| term.is_none() && self.has_effects(expr)) {
            Action::Call
        } else {
            Action::Build
        };
        self.result(&quote!((#tokens)), hint, action, true, literal)
    }

    fn struct_of(&mut self, ty: &Rc<Struct>, fields: Vec<(Member, &Expr)>, rest: Option<&Expr>, at: At) -> Outcome {
        let mut parts: Vec<Option<Term>> = vec![None; ty.fields.len()];
        self.each(fields, |e, (member, expr)| {
            let Some(index) = ty.position(&member).filter(|&index| parts[index].is_none()) else {
                return fail(expr, format!("`{}` has no field `{}`, or it is given twice", ty.name, text(&member)));
            };
            parts[index] = Some(match &ty.fields[index].1 {
                field @ (Ty::Opaque(_) | Ty::Integer(_)) if e.is_independent(expr) => {
                    let term = e.plain_operand(expr, &Ty::Any);
                    e.conform(term, field, expr)?
                }
                field if field.as_reference() == Some(true) => e.expr(expr, field)?,
                field => e.typed(expr, field)?,
            });
            Ok(())
        })?;
        let rest = rest.map(|rest| self.typed(rest, &Ty::Struct(ty.clone()))).transpose()?;
        let part =
            |(index, part): (usize, Option<Term>)| match part.or_else(|| Some(rest.as_ref()?.parts()[index].clone())) {
                Some(part) => Ok(part),
                None => fail(at, format!("this lacks the field `{}`", text(&ty.fields[index].0))),
            };
        Ok(Term::Struct(ty.clone(), Rc::new(parts.into_iter().enumerate().map(part).collect::<Outcome<_>>()?)))
    }
}
