//! The bodies of the derived methods.
//!
//! Each reads the fields into `m`, computes on that nested array, and writes the result back.

use super::layout::{Layout, Size};
use super::method::Method;
use super::plan::{Expansion, Plan};
use crate::algebra::{Policy, Structure};
use crate::graph::{Operation, PACKED_SIZE};
use crate::print::{Dialect, Input, Printer, Runtime, forbid_gathers, separate_rows};
use crate::syntax::local;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

#[derive(Clone)]
pub struct Bodies<'a> {
    pub layout: &'a Layout,
    pub runtime: Runtime,
    pub policy: Policy,
    pub structure: Option<Structure>,
    pub column_major: bool,
}

impl Bodies<'_> {
    /// Whether `m` is the transpose of the matrix. Dense columns are left so, because only a solve
    /// can tell the difference.
    pub fn holds_transpose(&self) -> bool {
        self.column_major && self.structure.is_none()
    }

    pub fn transposes_lines(&self) -> bool {
        self.column_major && !self.holds_transpose()
    }

    pub fn transposed_if(&self, condition: bool, reference: TokenStream) -> TokenStream {
        let routines = self.runtime.routines();
        if condition { quote!(&#routines::transpose(#reference)) } else { reference }
    }

    /// Declares `m`, a reference to the nested array.
    pub fn read(&self, this: &TokenStream) -> TokenStream {
        let (m, ty) = (local("m"), self.layout.lines_type());
        let lines = self.layout.read(this, &self.runtime);
        let rows = self.transposed_if(self.transposes_lines(), lines);
        let check = self.check_real();
        quote!(#check let #m: &#ty = #rows;)
    }

    /// The call that refuses a complex scalar, if the matrix is positive definite and could have one.
    pub fn check_real(&self) -> Option<TokenStream> {
        let is_needed = self.structure == Some(Structure::PositiveDefinite) && !self.layout.scalar.is_primitive();
        is_needed.then(|| quote!(Self::__matgen_require_real();))
    }

    pub fn write(&self, rows: &TokenStream) -> TokenStream {
        let routines = self.runtime.routines();
        if self.transposes_lines() {
            return self.layout.write(&quote!(#routines::transpose(&#rows)), &self.runtime);
        }
        self.layout.write(rows, &self.runtime)
    }

    /// A reference to `m` with its structure filled in, as run-time routines need it.
    pub fn filled(&self) -> TokenStream {
        let m = local("m");
        if self.structure.is_none() {
            return quote!(#m);
        }
        let filled = self.with_structure(quote!(#m), quote!());
        quote!(&#filled)
    }

    /// Makes the structure exact. `borrow` is `&` if `rows` is not a reference yet.
    pub fn with_structure(&self, rows: TokenStream, borrow: TokenStream) -> TokenStream {
        let routines = self.runtime.routines();
        self.structure.map_or(rows.clone(), |structure| {
            let view =
                format_ident!("{}", if structure.is_symmetric() { Structure::Symmetric } else { structure }.name());
            quote!(#routines::#view(#borrow #rows))
        })
    }

    /// Picks the code for the struct's size: that of an expansion, or else `loops`.
    pub fn by_size<'e>(
        &self,
        expansions: impl IntoIterator<Item = &'e Expansion>,
        expanded: impl Fn(&Expansion) -> TokenStream,
        loops: TokenStream,
    ) -> TokenStream {
        let mut expansions = expansions.into_iter();
        let Size::Named(size) = &self.layout.size else {
            return expansions.next().map_or(loops, expanded);
        };
        let arms = expansions.map(|expansion| {
            let (known, code) = (expansion.size, expanded(expansion));
            quote!(if const { (#size) == #known } { #code } else)
        });
        quote!(#(#arms)* { #loops })
    }

    /// Restates an array's type between a named size and the number that it is known to equal.
    pub fn resized(&self, function: &str, reference: TokenStream, size: Option<usize>) -> TokenStream {
        let (routines, function) = (self.runtime.routines(), format_ident!("{function}"));
        let size = size.map_or(quote!(_), |size| quote!(#size));
        quote!(#routines::#function::<_, #size>(#reference))
    }

    pub fn is_named(&self) -> bool {
        matches!(self.layout.size, Size::Named(_))
    }

    /// Whether `inverse` shares the adjugate's code. The arithmetic is the same, and generic code
    /// for six sizes is slow to compile twice.
    pub fn inverts_by_adjugate(&self) -> bool {
        self.is_named() && self.structure.is_none() && !self.layout.scalar.is_primitive()
    }

    /// Runs `code`, which is written for one size, on `m` and `b`.
    pub fn at_size(&self, operation: Operation, size: usize, code: TokenStream) -> TokenStream {
        if !self.is_named() {
            return code;
        }
        let (m, b) = (local("m"), local("b"));
        let matrix = self.resized("resize", quote!(#m), Some(size));
        let vector = operation.solves().then(|| {
            let vector = self.resized("resize_vector", quote!(#b), Some(size));
            quote!(let #b = &#vector;)
        });
        let restated = |code: TokenStream| {
            self.resized(if operation.solves() { "resize_vector" } else { "resize" }, quote!(&#code), None)
        };
        let result = match operation {
            Operation::Determinant => code,
            _ if operation.is_checked() => {
                let (found, resized) = (local("found"), restated(local("found").into_token_stream()));
                quote!(::core::option::Option::map(#code, |#found| #resized))
            }
            _ => restated(code),
        };
        quote!({ let #m = &#matrix; #vector #result })
    }

    /// Whether an expansion gives way to the packed formula that is a `const fn`.
    pub fn is_packed(&self, operation: Operation, size: usize) -> bool {
        let has_form = matches!(operation, Operation::Adjugate | Operation::Inverse | Operation::Solve);
        has_form && size == PACKED_SIZE && self.policy == Policy::Stable && self.structure.is_none()
    }

    fn packed(&self, operation: Operation) -> TokenStream {
        let (private, ty, m, b) = (self.runtime.private(), &self.layout.scalar.ty, local("m"), local("b"));
        let suffix = if operation.solves() && self.holds_transpose() { "_transposed" } else { "" };
        let (name, b) = (format_ident!("{}{suffix}", operation.name()), operation.solves().then_some(b));
        self.at_size(operation, PACKED_SIZE, quote!(#private::Packed::<#ty>::#name(#m, #b)))
    }

    /// An unchecked operation on `m` and `b`.
    pub fn unchecked(&self, plan: &Plan) -> TokenStream {
        let operation = plan.operation;
        let inputs = [Input::reference("m"), Input::reference("b")];
        let printer = Printer::new(Dialect::Scalar(&self.runtime), &inputs);
        let expanded = |expansion: &Expansion| {
            if operation != Operation::Adjugate && self.is_packed(operation, expansion.size) {
                return self.packed(operation);
            }
            let gives_nine = expansion.size == 3 && matches!(operation, Operation::Adjugate | Operation::Inverse);
            let rows = (gives_nine && self.layout.scalar.is_primitive()).then(|| separate_rows(&local("m")));
            let body = printer.body(&expansion.program, None);
            let code = self.at_size(operation, expansion.size, quote!({ #rows #body }));
            if operation != Operation::Solve {
                return code;
            }
            let (m, rows) = (local("m"), self.transposed_if(self.holds_transpose(), local("m").into_token_stream()));
            quote!({ let #m = #rows; #code })
        };

        let (routines, m, b) =
            (self.runtime.routines_of(operation, plan.in_vectors), self.eliminated(operation), local("b"));
        let (name, plain) = (format_ident!("{}", operation.name()), local("m"));
        let loops = match operation {
            Operation::Determinant => quote!(#routines::#name(#m)),
            Operation::Solve if plan.in_vectors && self.holds_transpose() => {
                quote!(#routines::solve_transposed(#plain, #b))
            }
            Operation::Solve => {
                let m = self.transposed_if(self.holds_transpose(), m);
                quote!(#routines::#name(#m, #b))
            }
            _ => self.after_elimination(operation, quote!(#routines::#name(#m))),
        };
        self.by_size(&plan.expansions, expanded, loops)
    }

    /// Any operation on `m` and `b` that goes by L D Lᵀ.
    fn factored(&self, plan: &Plan) -> TokenStream {
        let (operation, inputs) = (plan.operation, [Input::reference("m"), Input::reference("b")]);
        let printer = Printer::new(Dialect::Scalar(&self.runtime), &inputs);
        let expanded = |expansion: &Expansion| {
            let ([is_found, found], mut code) = (["is_found", "found"].map(local), printer.block(&expansion.program));
            if operation.is_checked() {
                code = quote!({ let (#is_found, #found) = #code; #is_found.then_some(#found) });
            }
            self.at_size(operation, expansion.size, code)
        };
        let (function, args) = (self.runtime.definite(&plan.routine()), &inputs[..1 + usize::from(operation.solves())]);
        let args = args.iter().map(|input| &input.place);
        self.by_size(&plan.expansions, expanded, quote!(#function(#(#args),*)))
    }

    fn flips(&self, operation: Operation) -> bool {
        operation.prefers_upper() && self.structure == Some(Structure::LowerTriangular)
    }

    /// A reference to `m` as the loops take it.
    pub fn eliminated(&self, operation: Operation) -> TokenStream {
        self.transposed_if(self.flips(operation), self.filled())
    }

    /// The rows of a result, from the matrix that the loops give.
    pub fn after_elimination(&self, operation: Operation, result: TokenStream) -> TokenStream {
        let routines = self.runtime.routines();
        self.with_structure(
            if self.flips(operation) { quote!(#routines::transpose(&#result)) } else { result },
            quote!(&),
        )
    }

    /// A checked operation on `m` and `b`.
    fn checked(&self, plan: &Plan) -> TokenStream {
        let name = plan.operation.name();
        let (m, b, abs) = (local("m"), local("b"), local("abs"));
        let flips = plan.operation.solves() && self.holds_transpose();
        let matrix = self.transposed_if(flips, self.filled());
        let args = if plan.operation.solves() { quote!(#matrix, #b) } else { matrix };
        let expanded = |expansion: &Expansion| {
            let adjugate = self.transposed_if(flips, quote!(&Self::__matgen_adjugate(#m)));
            let guard = expansion.guard.as_ref().expect("a checked expansion has a guard");
            let mut bounds = Dialect::Scalar(&self.runtime).bounds_closure(&guard.bounds);
            if self.is_named() {
                let (magnitudes, size) = (self.runtime.magnitudes(), expansion.size);
                let (routines, scalar, private) = (magnitudes.routines(), &magnitudes.scalar.ty, magnitudes.private());
                bounds = quote!(|#abs| #private::apply::<#scalar, #size>(#bounds, &#routines::resize(#abs)));
            }
            let guarded = self.runtime.checked(&guard.function(plan.operation));
            quote!(#guarded(#args, #adjugate, #bounds))
        };
        let loops = self.runtime.checked(name);
        self.by_size(&plan.expansions, expanded, quote!(#loops(#args)))
    }

    /// Wraps the `Option` of a nested array as an `Option<Self>`.
    pub fn write_checked(&self, option: &TokenStream) -> TokenStream {
        let rows = local("rows");
        let result = self.write(&self.with_structure(quote!(#rows), quote!(&)));
        // In a debug build the closure's copies are then not on the stack while the inverse is found.
        quote!(::core::option::Option::map(#option, |#rows| #result))
    }

    /// A method on the one matrix `this`. Only the transpose has no plan.
    pub fn single(&self, method: Method, plan: Option<&Plan>, this: &TokenStream) -> TokenStream {
        let (routines, m) = (self.runtime.routines(), local("m"));
        // The shared one stays a formula, which the compiler drops where a checked method has no use for it.
        let adjugate = match self.layout.size {
            Size::Known(size) if self.is_packed(Operation::Adjugate, size) => self.packed(Operation::Adjugate),
            _ => quote!(Self::__matgen_adjugate(#m)),
        };
        let result = match (method, plan) {
            (_, None) if self.structure.is_some() => self.write(&self.with_structure(quote!(#m), quote!())),
            (_, None) => self.write(&quote!(#routines::transpose(#m))),
            (Method::Adjugate, _) => self.write(&adjugate),
            (Method::Cofactors, _) => self.write(&quote!(#routines::transpose(&#adjugate))),
            (Method::Inverse, Some(plan)) if plan.is_definite => self.write(&self.factored(plan)),
            (Method::TryInverse, Some(plan)) if plan.is_definite => {
                let (rows, found) = (local("rows"), self.factored(plan));
                let result = self.write(&quote!(#rows));
                quote!(::core::option::Option::map(#found, |#rows| #result))
            }
            (_, Some(plan)) if plan.is_definite => self.factored(plan),
            (Method::Inverse, Some(plan)) if self.inverts_by_adjugate() => {
                let expanded = |_: &Expansion| quote!(#routines::inverse_by_adjugate(#m, &#adjugate));
                self.write(&self.by_size(&plan.expansions, expanded, quote!(#routines::inverse(#m))))
            }
            (Method::Inverse, Some(plan)) => self.write(&self.unchecked(plan)),
            (Method::TryInverse, Some(plan)) => self.write_checked(&self.checked(plan)),
            (Method::TrySolve, Some(plan)) => self.checked(plan),
            (Method::CheckedDeterminant, Some(plan)) => {
                let filled = self.filled();
                let exact = quote!(#routines::checked_determinant(#filled));
                if plan.loops {
                    exact
                } else {
                    let plain = self.unchecked(plan);
                    quote!(if #routines::minors_fit(#filled) { ::core::option::Option::Some(#plain) } else { #exact })
                }
            }
            (_, Some(plan)) => self.unchecked(plan),
        };
        let read = self.read(this);
        let barrier = forbid_gathers(if let Size::Known(size) = self.layout.size { size * size } else { usize::MAX });
        quote!(#barrier #read #result)
    }
}
