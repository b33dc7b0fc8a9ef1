//! The formulas that choices can make of a value, so that `p - (c + (p - c).min(1.0))` is seen to be constant in places.

use super::fingerprint::{Fingerprint, function_in};
use super::replay::Replay;
use crate::graph::{Branch, Comparison, Function, Node, Operator, Value};

/// The most forms that are passed on, and the most conditions of one.
const MAX_FORMS: usize = 8;
const MAX_CONDITIONS: usize = 3;

/// What a value equals in algebra, where all of some conditions hold.
#[derive(Clone)]
pub struct Form {
    formula: Fingerprint,
    conditions: Vec<Value>,
}

impl Form {
    fn negated_if(&self, is_negated: bool) -> Self {
        Self { formula: if is_negated { -self.formula } else { self.formula }, conditions: self.conditions.clone() }
    }
}

impl Replay<'_> {
    /// One with no conditions is the value as it is written.
    pub fn forms_of(&mut self, value: Value) -> Vec<Form> {
        if function_in(self.graph.node(value.node)) == Some(Function::Signum) {
            let x = self.image(self.graph.node(value.node).operands_and_arguments()[0]).negated_if(value.negated);
            let form = |(formula, x)| Form { formula, conditions: vec![self.own_comparison(Value::ZERO, x)] };
            return [(Fingerprint::ONE, x), (-Fingerprint::ONE, -x)].map(form).into();
        }
        let own = Form { formula: self.summaries.of_value(self.graph, value), conditions: Vec::new() };
        let others = self.holds.get(&value.node).into_iter().flat_map(|it| &it.forms).take(MAX_FORMS);
        [own].into_iter().chain(others.map(|it| it.negated_if(value.negated))).collect()
    }

    /// Whether any of the forms applies.
    fn any_applies<'f>(&mut self, forms: impl Iterator<Item = &'f Form>) -> Value {
        let [always, never] = [true, false].map(|truth| self.graph.truth(truth));
        forms.fold(never, |any, form| {
            let all = form.conditions.iter().rev().fold(always, |all, &next| self.graph.and(next, all));
            self.graph.or(all, any)
        })
    }

    pub fn choose_forms(&mut self, branch: Branch, sides: [Vec<Form>; 2]) -> Vec<Form> {
        let mut formulas = Vec::new();
        for formula in sides.iter().flatten().map(|it| it.formula) {
            formulas.extend((!formulas.contains(&formula)).then_some(formula));
        }
        let mut of_sides =
            |formula| sides.each_ref().map(|forms| self.any_applies(forms.iter().filter(|it| it.formula == formula)));
        let conditions = Vec::from_iter(formulas.into_iter().map(|formula| (formula, of_sides(formula))));
        conditions
            .into_iter()
            .map(|(formula, sides)| Form { formula, conditions: vec![self.graph.select(branch, false, sides)] })
            .collect()
    }

    /// For a step that is no choice.
    pub fn forms_in(&mut self, node: &Node) -> Vec<Form> {
        let (function, binary) = (function_in(node), node.as_binary());
        let args = binary.map_or_else(|| node.operands_and_arguments(), |(_, a, b)| vec![a, b]);
        if function == Some(Function::Abs) {
            let form = |x: Value| Form {
                formula: self.summaries.of_value(self.graph, x),
                conditions: vec![self.own_comparison(Value::ZERO, self.image(x))],
            };
            return [args[0], -args[0]].map(form).into();
        } else if function.is_none() && binary.is_none() {
            return Vec::new();
        }
        // Each way to take a form of every argument: their formulas, and all their conditions.
        let mut ways = vec![(Vec::new(), Vec::new())];
        for (index, &arg) in args.iter().enumerate() {
            let (forms, is_repeated) = (self.forms_of(arg), index > 0 && arg.node == args[0].node);
            let joined = |(formulas, conditions): &(Vec<Fingerprint>, Vec<Value>), form: &Form| {
                let new = form.conditions.iter().filter(|it| !conditions.contains(it));
                let (formulas, all) =
                    ([&formulas[..], &[form.formula]].concat(), Vec::from_iter(conditions.iter().chain(new).copied()));
                (all.len() <= MAX_CONDITIONS && (!is_repeated || form.conditions == *conditions))
                    .then_some((formulas, all))
            };
            ways = ways.iter().flat_map(|way| forms.iter().filter_map(|form| joined(way, form))).collect();
        }
        let form = |(formulas, conditions): (Vec<Fingerprint>, Vec<Value>)| {
            let formula = match (binary, &formulas[..]) {
                _ if conditions.is_empty() => return None,
                (Some((Operator::Mul, ..)), &[x, y]) => x * y,
                (Some((Operator::Div, ..)), &[x, y]) => x * Some(y).filter(|&it| it != Fingerprint::ZERO)?.inverse(),
                (Some(_), &[x, y]) => x + y,
                _ => Fingerprint::of_call(function?, &formulas),
            };
            Some(Form { formula, conditions })
        };
        let mut forms = Vec::from_iter(ways.into_iter().filter_map(form));
        forms.sort_by_key(|it| it.conditions.len());
        forms
    }

    /// The condition under which a value has cancelled to 0 or ±1, if it can.
    pub fn where_constant(&mut self, forms: &[Form]) -> Vec<Value> {
        let mut constants = forms.iter().filter(|it| it.formula.integer().abs() <= 1).peekable();
        if constants.peek().is_some() { vec![self.any_applies(constants)] } else { Vec::new() }
    }

    /// Whether `a < b`. A derivative of this one must not take that for a condition of the user's.
    pub fn own_comparison(&mut self, a: Value, b: Value) -> Value {
        let (mark, is_less) = (self.graph.mark(), self.graph.compare(Comparison::Less, a, b));
        self.note_derived(mark, &[is_less]);
        is_less
    }
}
