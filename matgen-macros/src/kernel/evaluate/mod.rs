//! Evaluates a kernel on the graph. Loops are unrolled, calls inlined, and constant conditions folded.
//!
//! Each part keeps its state in one field of the `Evaluator`, and adds the methods that work on it.

mod effects;
mod expressions;
mod flow;
mod library;
mod mathematics;
mod names;
mod places;
mod report;
mod values;

use super::compiled::{Compiled, Needs};
use super::items::{Function, Module};
use super::totals::Total;
use super::types::Signature;
use crate::algebra::Policy;
use crate::graph::{External, Graph, Laws, Value};
use crate::program::Program;
use crate::tree::Tree;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use report::{At, Outcome, Report, Stop, fail, span};
use syn::{Error, ItemFn, Path};

/// What a kernel turns out to need from its start.
#[derive(Clone, Default)]
pub struct Mode {
    is_summed: bool,
    differentiates: bool,
    has_signs: bool,
    /// Whether a guess that is multiplied by zero needs a statement, for rustc to check it.
    keeps_guesses: bool,
    /// The `&mut` parameters that the user's code is lent, with opaque fields that no copy could hold.
    lent: Vec<Ident>,
}

/// What stays the same throughout a kernel.
pub struct Context<'a> {
    function: &'a ItemFn,
    owner: Option<&'a syn::Type>,
    signature: &'a Signature,
    krate: &'a Path,
    /// The one whose items the code can see.
    module: &'a Module,
    /// The user's, and the empty one that the libraries are in.
    modules: [&'a Module; 2],
    /// The path of what generated code calls.
    private: TokenStream,
    policy: Policy,
    has_batch: bool,
    mode: Mode,
}

impl Context<'_> {
    /// Whether the kernel's own body asks for one.
    fn takes_derivatives(&self) -> bool {
        let names = crate::syntax::identifiers(quote::ToTokens::to_token_stream(&self.function.block));
        names.iter().any(|name| ["jacobian", "gradient", "hessian"].iter().any(|it| name == it))
    }
}

pub struct Evaluator<'a> {
    kernel: Context<'a>,
    graph: Graph,
    names: names::Names,
    places: places::Places,
    effects: effects::Effects,
    /// The function, closure or side of a branch that is being evaluated.
    frame: flow::Frame,
    facts: mathematics::Facts,
    library: library::Library,
    report: Report,
    needs: Needs,
    total: Option<Total>,
}

impl<'a> Evaluator<'a> {
    pub fn run(
        function: &'a Function,
        signature: &'a Signature,
        module: &'a Module,
        policy: Policy,
        laws: Laws,
        is_summed: bool,
    ) -> syn::Result<Compiled> {
        let (options, mut mode, empty) = (&function.options, Mode { is_summed, ..Mode::default() }, Module::default());
        loop {
            let (krate, has_batch) = (&options.krate, options.has_lanes());
            let kernel = Context {
                function: &function.item,
                owner: function.owner.as_ref(),
                signature,
                krate,
                module,
                modules: [module, &empty],
                private: quote!(#krate::__private),
                policy,
                has_batch,
                mode,
            };
            let mut evaluator = Evaluator::new(kernel, laws);
            let outcome = evaluator.outermost(&function.item);
            if let Err(Stop::Restart(wanted)) = outcome {
                mode = wanted;
                continue;
            }
            let (used, folded) = (evaluator.kernel.mode.clone(), std::mem::take(&mut evaluator.effects.folded));
            let compiled = evaluator.compiled(outcome, function)?;
            if used.keeps_guesses || folded.are_checked_by(&compiled.program) {
                return Ok(compiled);
            }
            mode = Mode { keeps_guesses: true, ..used };
        }
    }

    fn new(kernel: Context<'a>, laws: Laws) -> Self {
        let is_ring = kernel.mode.differentiates && !kernel.signature.scalar.is_primitive();
        let mut graph = Graph::new(if is_ring { Laws { commutes: true, ..Laws::RING } } else { laws });
        graph.differentiates = kernel.mode.differentiates;
        let (names, places, effects, facts, library, report, needs, total) = Default::default();
        Self {
            frame: flow::Frame::outermost(kernel.signature),
            kernel,
            graph,
            names,
            places,
            effects,
            facts,
            library,
            report,
            needs,
            total,
        }
    }

    fn compiled(
        mut self,
        outcome: Outcome<(External, Vec<Tree<Value>>)>,
        function: &Function,
    ) -> syn::Result<Compiled> {
        self.require_fractions();
        let finish = self.report(outcome).ok();
        let Self { kernel, graph, places, effects, report, needs, total, .. } = self;
        report.finish()?;
        let (finish, args) =
            finish.ok_or_else(|| Error::new_spanned(&function.item.sig.ident, "this kernel has no result"))?;
        // The empty part keeps the arguments from being taken for one whole tuple.
        let result = Tree::tuple(args.into_iter().chain([Tree::tuple([])]));
        let (differentiates, could_use_vectors) = (graph.differentiates, graph.could_use_vectors);
        let formula = graph.finish(result);
        let destinations = places.destinations.clone();
        let (policy, templates, inputs) = (kernel.policy, effects.templates, places.into_inputs());
        Ok(Compiled {
            program: Program::new(&formula),
            formula,
            policy,
            templates,
            inputs,
            finish,
            destinations,
            needs,
            differentiates,
            could_use_vectors,
            total,
        })
    }
}
