//! The formulas that choices can make of a value, so that `p - (c + (p - c).min(1.0))` is seen to be constant in places.

use super::fingerprint::Fingerprint;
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
    /// The first is the value as it is written.
    pub fn forms_of(&mut self, value: Value) -> Vec<Form> {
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
        let (operator, a, b) = match (node.as_binary(), node.external().and_then(|it| it.function)) {
            (Some(binary), _) => binary,
            (_, Some(Function::Abs)) => {
                let form = |x: Value| Form {
                    formula: self.summaries.of_value(self.graph, x),
                    conditions: vec![self.own_comparison(Value::ZERO, self.image(x))],
                };
                return [false, true].map(|it| node.operands_and_arguments()[0].negated_if(it)).map(form).into();
            }
            _ => return Vec::new(),
        };
        let (first, second, mut forms) = (self.forms_of(a), self.forms_of(b), Vec::new());
        for (i, j) in (0..first.len()).flat_map(|i| (0..second.len()).map(move |j| (i, j))) {
            let (x, y) = (&first[i], &second[j]);
            let mut conditions = x.conditions.clone();
            conditions.extend(y.conditions.iter().filter(|it| !x.conditions.contains(it)));
            if (1..=MAX_CONDITIONS).contains(&conditions.len()) && (a.node != b.node || i == j) {
                let formula = match operator {
                    Operator::Mul => x.formula * y.formula,
                    Operator::Div if y.formula == Fingerprint::ZERO => continue,
                    Operator::Div => x.formula * y.formula.inverse(),
                    _ => x.formula + y.formula,
                };
                forms.push(Form { formula, conditions });
            }
        }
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
