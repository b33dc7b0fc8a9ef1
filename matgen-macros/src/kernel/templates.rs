//! The user's own expressions, which pass through with holes for the kernel's values.

use crate::graph::{External, Gives, Routine, Value};
use crate::print::{Argument, Externals};
use crate::program::{Program, Step};
use crate::syntax::{bare_expr, identifiers, map_identifiers};
use crate::tree::Tree;
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::collections::{HashMap, HashSet};
use syn::{Expr, ExprCast, ExprField, ExprReference, ExprUnary};

/// Stands for an argument. Until its expression is complete, the hole's number follows.
const HOLE: &str = "__matgen_argument";

/// Stands for the expression, in the conversion of a guess.
pub const GUESSED: &str = "__matgen_guessed";

/// Functions that are often told their result's type by its use.
const INFERRING: [&str; 10] =
    ["into", "try_into", "default", "zero", "one", "from_fn", "transmute", "sum", "product", "random"];

struct Hole {
    value: Tree<Value>,
    /// A value of its type, for an expression that is only checked.
    stand_in: Option<TokenStream>,
    /// Whether it is a variable that may be changed, moved or dropped.
    is_volatile: bool,
}

struct Template {
    tokens: TokenStream,
    ty: Option<TokenStream>,
    /// The statement that checks it if nothing uses it.
    check: Option<TokenStream>,
    /// If it is taken for a scalar, the function that says so where it is none.
    guess: Option<TokenStream>,
}

/// Equal text is one entry.
#[derive(Default)]
pub struct Templates {
    holes: Vec<Hole>,
    templates: Vec<Template>,
    ids: HashMap<String, usize>,
    /// Items and statements that are there only for their warnings and errors.
    diagnostics: Vec<TokenStream>,
    seen: HashSet<String>,
    /// How many expressions read the parameters.
    reader_count: usize,
    /// The parameters that the user's code may change or move.
    volatile: Vec<Ident>,
}

impl Templates {
    /// An error in its value points at `span`.
    pub fn hole(&mut self, value: Tree<Value>, stand_in: Option<TokenStream>, span: Span) -> TokenStream {
        self.holes.push(Hole { value, stand_in, is_volatile: false });
        format_ident!("{HOLE}{}", self.holes.len() - 1, span = span).into_token_stream()
    }

    pub fn variable(&mut self, place: Value, is_volatile: bool) -> TokenStream {
        self.holes.push(Hole { value: Tree::Leaf(place), stand_in: None, is_volatile });
        format_ident!("{HOLE}{}", self.holes.len() - 1).into_token_stream()
    }

    /// `tokens`, in which an error in a hole's value points at `span`.
    pub fn located(&self, tokens: &TokenStream, span: Span) -> TokenStream {
        map_identifiers(tokens.clone(), &mut |name| {
            let is_replaced = self.hole_named(name).is_some() || self.volatile.contains(name);
            is_replaced.then(|| relocated(name.clone().into(), span).into())
        })
    }

    /// Whether an expression names something that may be changed, moved or dropped.
    pub fn is_volatile(&self, tokens: &TokenStream) -> bool {
        let is_volatile =
            |name: &Ident| self.hole_named(name).map_or_else(|| self.volatile.contains(name), |it| it.is_volatile);
        identifiers(tokens.clone()).iter().any(is_volatile)
    }

    /// Whether an expression may learn its type from its use.
    pub fn infers(tokens: &TokenStream) -> bool {
        identifiers(tokens.clone()).iter().any(|name| INFERRING.iter().any(|it| name == it))
    }

    pub fn mark_guess(&mut self, id: usize, conversion: TokenStream) {
        self.templates[id].guess.get_or_insert(conversion);
    }

    pub fn is_guess(&self, id: usize) -> bool {
        self.templates[id].guess.is_some()
    }

    fn hole_named(&self, name: &Ident) -> Option<&Hole> {
        self.holes.get(name.to_string().strip_prefix(HOLE)?.parse::<usize>().ok()?)
    }

    /// The values in the holes of `tokens`.
    pub fn arguments(&self, tokens: &TokenStream) -> Vec<Tree<Value>> {
        identifiers(tokens.clone()).iter().filter_map(|name| Some(self.hole_named(name)?.value.clone())).collect()
    }

    /// The expression's number, and its arguments.
    pub fn intern(
        &mut self,
        numbered: &TokenStream,
        ty: Option<TokenStream>,
        is_checked: bool,
    ) -> (usize, Vec<Tree<Value>>) {
        let mut args = Vec::new();
        let tokens = map_identifiers(numbered.clone(), &mut |name| {
            args.push(self.hole_named(name)?.value.clone());
            Some(Ident::new(HOLE, name.span()).into_token_stream())
        });
        let id = *self.ids.entry(format!("{tokens}: {}", quote!(#ty))).or_insert(self.templates.len());
        if id == self.templates.len() {
            let check = is_checked.then(|| self.check(numbered, ty.as_ref())).flatten();
            self.templates.push(Template { tokens, ty, check, guess: None });
        }
        (id, args)
    }

    /// An unused expression need not be a scalar, so its type is stated only where it must be.
    fn check(&self, numbered: &TokenStream, ty: Option<&TokenStream>) -> Option<TokenStream> {
        let (mut is_complete, mut infers) = (true, false);
        let value = map_identifiers(numbered.clone(), &mut |name| {
            infers |= INFERRING.iter().any(|it| name == it) || name == "AnyLayout";
            let stand_in = &self.hole_named(name)?.stand_in;
            is_complete &= stand_in.is_some();
            stand_in.clone()
        });
        let ty = ty.filter(|_| infers).into_iter();
        is_complete.then(|| quote!(let _ #(: #ty)* = #value;))
    }

    pub fn add_warning(&mut self, item: TokenStream) {
        if !item.is_empty() && self.seen.insert(format!("{item:?}")) {
            self.diagnostics.push(item);
        }
    }

    pub fn add_check(&mut self, statement: &TokenStream) {
        self.add_statement(never_run(statement));
    }

    /// One that runs first, and just once however often it is added.
    pub fn add_statement(&mut self, statement: TokenStream) {
        if self.seen.insert(statement.to_string()) {
            self.diagnostics.push(statement);
        }
    }

    pub fn end_parameters(&mut self, volatile: Vec<Ident>) {
        (self.reader_count, self.volatile) = (self.templates.len(), volatile);
    }

    pub fn tokens(&self, id: usize) -> &TokenStream {
        &self.templates[id].tokens
    }

    /// Whether an expression only reads a parameter, a field or a constant.
    pub fn is_total(&self, id: usize) -> bool {
        fn only_reads(expr: &Expr) -> bool {
            match bare_expr(expr) {
                Expr::Field(ExprField { base: inner, .. })
                | Expr::Unary(ExprUnary { expr: inner, .. })
                | Expr::Reference(ExprReference { expr: inner, .. })
                | Expr::Cast(ExprCast { expr: inner, .. }) => only_reads(inner),
                other => matches!(other, Expr::Path(_) | Expr::Lit(_)),
            }
        }
        let tokens = self.tokens(id);
        let unwraps = identifiers(tokens.clone()).iter().any(|name| name == "unwrap");
        (id < self.reader_count && !unwraps) || syn::parse2(tokens.clone()).is_ok_and(|expr| only_reads(&expr))
    }

    /// The names that the expressions refer to.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.templates.iter().flat_map(|template| identifiers(template.tokens.clone())).map(|name| name.to_string())
    }

    /// What rustc is to check although the program does not use it.
    pub fn checks(&self, program: &Program) -> TokenStream {
        let id =
            |step: &Step| if let Step::Call(Routine::External(external), _) = step { Some(external.id) } else { None };
        let used: HashSet<usize> = program.steps.iter().filter_map(id).collect();
        let unused = self.templates.iter().enumerate().filter(|(id, _)| !used.contains(id));
        unused
            .filter_map(|(_, template)| template.check.as_ref().map(never_run))
            .chain(self.diagnostics.iter().cloned())
            .collect()
    }
}

/// It diverges, so that whatever the statement moves is still there afterwards.
fn never_run(statement: &TokenStream) -> TokenStream {
    quote!(if false { #statement ::core::unreachable!() })
}

impl Externals for Templates {
    fn print(&self, external: External, args: Vec<Argument>) -> (TokenStream, Option<TokenStream>) {
        let Template { tokens, ty, guess, .. } = &self.templates[external.id];
        let value = fill(tokens.clone(), &mut args.into_iter());
        match (guess, external.gives) {
            (Some(_), Gives::Owner) => (value, None),
            (Some(conversion), Gives::Scalar | Gives::Plain) if !conversion.is_empty() => {
                (map_identifiers(conversion.clone(), &mut |name| (name == GUESSED).then(|| value.clone())), ty.clone())
            }
            _ => (value, ty.clone()),
        }
    }
}

fn fill(template: TokenStream, args: &mut std::vec::IntoIter<Argument>) -> TokenStream {
    let tokens: Vec<TokenTree> = template.into_iter().collect();
    let separates = |index: usize| {
        tokens.get(index).is_none_or(|it| matches!(it, TokenTree::Punct(it) if ",:".contains(it.as_char())))
    };
    let fill_token = |(index, token): (usize, &TokenTree)| match token {
        TokenTree::Ident(ident) if ident == HOLE => args.next().map_or_else(TokenStream::new, |arg| {
            let value =
                if separates(index.wrapping_sub(1)) && separates(index + 1) { arg.alone } else { arg.as_operand };
            value.into_iter().map(|token| relocated(token, ident.span())).collect()
        }),
        TokenTree::Group(group) if args.len() > 0 => {
            let mut filled = Group::new(group.delimiter(), fill(group.stream(), args));
            filled.set_span(group.span());
            filled.into_token_stream()
        }
        other => other.to_token_stream(),
    };
    tokens.iter().enumerate().map(fill_token).collect()
}

/// The token with its own meaning, where messages point at `span`.
pub fn relocated(mut token: TokenTree, span: Span) -> TokenTree {
    token.set_span(token.span().located_at(span));
    token
}
