//! The constructors for arithmetic. They fold 0, ±1, constants and signs, as far as the laws allow.

use super::{Graph, Laws, Node, Operator, Value};

impl Graph {
    /// Runs `build` under other laws.
    pub fn assuming<T>(&mut self, laws: Laws, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.laws, laws);
        let built = build(self);
        self.laws = outer;
        built
    }

    pub fn constant(&mut self, value: i128) -> Value {
        match self.laws.least {
            Some(least) if value == least => return self.intern(Node::Constant(least)),
            Some(least) if value.abs() >= -least => self.misfit = Some(value),
            _ => {}
        }
        self.intern(Node::Constant(value.abs())).negated_if(value < 0)
    }

    /// A constant that was made since the last call, and is outside the integer's range.
    pub fn take_misfit(&mut self) -> Option<i128> {
        self.misfit.take()
    }

    pub fn as_constant(&self, value: Value) -> Option<i128> {
        match self.nodes[value.node] {
            Node::Constant(constant) => Some(if value.negated { -constant } else { constant }),
            _ => None,
        }
    }

    /// Whether a quotient may be taken for a fraction. A kernel with derivatives asks that of any scalar but an integer.
    pub fn divides_exactly(&self) -> bool {
        self.laws.least.is_none()
    }

    pub fn has_division(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node.as_binary(), Some((Operator::Div, ..))))
    }

    fn is_exact(&self, constant: i128) -> bool {
        constant.unsigned_abs() <= self.laws.exact_up_to.into()
    }

    /// A constant that the scalar holds without rounding.
    pub fn as_exact_constant(&self, value: Value) -> Option<i128> {
        self.as_constant(value).filter(|&constant| self.is_exact(constant))
    }

    /// The numerator and denominator of a constant, or of a quotient of two.
    pub fn as_fraction(&self, value: Value) -> Option<(i128, i128)> {
        let (a, b) = match self.nodes[value.node] {
            Node::Quotient(a, b) => (Value::of(a), Value::of(b)),
            Node::Written(Operator::Div, a, b) => (a, b),
            _ => (Value::of(value.node), Value::ONE),
        };
        Some((self.as_constant(a.negated_if(value.negated))?, self.as_constant(b)?))
    }

    fn fold(&mut self, a: Value, b: Value, apply: fn(i128, i128) -> Option<i128>) -> Option<Value> {
        let folded = apply(self.as_exact_constant(a)?, self.as_exact_constant(b)?)?;
        self.is_exact(folded).then(|| self.constant(folded))
    }

    pub fn neg(&mut self, a: Value) -> Value {
        self.as_constant(a).map_or(-a, |constant| self.constant(-constant))
    }

    /// Operands that commute go in one order, so that equal results are one node.
    fn ordered(&self, a: Value, b: Value) -> (Value, Value) {
        if self.laws.commutes && b.node < a.node { (b, a) } else { (a, b) }
    }

    pub fn add(&mut self, a: Value, b: Value) -> Value {
        if a.is_zero() || b.is_zero() {
            return if a.is_zero() { b } else { a };
        }
        if let Some(folded) = self.fold(a, b, i128::checked_add) {
            return folded;
        }
        if self.laws.signs_leave_sums {
            let (a, b) = if a.node <= b.node { (a, b) } else { (b, a) };
            return self.intern(Node::Sum(a.node, b.negated_if(a.negated))).negated_if(a.negated);
        }
        // Each form has the written one's value, and overflows only where that does.
        let (operator, (a, b)) = match (a.negated, b.negated) {
            (false, false) => (Operator::Add, self.ordered(a, b)),
            (true, false) => (Operator::Sub, (b, -a)),
            (true, true) if self.laws.avoids_subtraction => (Operator::Add, (a, b)),
            (_, true) => (Operator::Sub, (a, -b)),
        };
        self.intern(Node::Written(operator, a, b))
    }

    pub fn sub(&mut self, a: Value, b: Value) -> Value {
        self.add(a, -b)
    }

    pub fn mul(&mut self, a: Value, b: Value) -> Value {
        if a.is_zero() || b.is_zero() {
            return Value::ZERO;
        }
        if let Some(folded) = self.fold(a, b, i128::checked_mul) {
            return folded;
        }
        if let Some((unit, other)) = [(a, b), (b, a)].into_iter().find(|(unit, _)| unit.node == Value::ONE.node) {
            return other.negated_if(unit.negated);
        }
        let (a, b) = self.ordered(a, b);
        if self.laws.signs_leave_products {
            return self.intern(Node::Product(a.node, b.node)).negated_if(a.negated != b.negated);
        }
        let cancel = a.negated && b.negated;
        self.intern(Node::Written(Operator::Mul, a.negated_if(cancel), b.negated_if(cancel)))
    }

    /// Constants are not folded here, because `1 / 2` depends on the scalar.
    pub fn div(&mut self, a: Value, b: Value) -> Value {
        if b == Value::ONE || (a.is_zero() && !b.is_zero()) {
            return a;
        }
        if !self.laws.signs_leave_quotients {
            return self.intern(Node::Written(Operator::Div, a, b));
        }
        if b == -Value::ONE {
            return -a;
        }
        self.intern(Node::Quotient(a.node, b.node)).negated_if(a.negated != b.negated)
    }

    pub fn reciprocal(&mut self, a: Value) -> Value {
        if a.node == Value::ONE.node {
            return a;
        }
        self.intern(Node::Reciprocal(a.node)).negated_if(a.negated)
    }

    /// The reciprocal, if the graph has it in either form.
    pub fn known_reciprocal(&self, a: Value) -> Option<Value> {
        let forms = [Node::Reciprocal(a.node), Node::Quotient(Value::ONE.node, a.node)];
        forms.iter().find_map(|form| Some(Value::of(*self.ids.get(form)?).negated_if(a.negated)))
    }

    /// A reciprocal that asks for no operator beyond the one that divided by `a`.
    pub fn shared_reciprocal(&mut self, a: Value) -> Value {
        self.known_reciprocal(a).unwrap_or_else(|| self.div(Value::ONE, a))
    }

    pub fn swap(&mut self, a: Value, mask: usize) -> Value {
        if mask == 0 {
            return a;
        }
        self.intern(Node::Swap(a.node, mask)).negated_if(a.negated)
    }

    /// Adds in pairs, which keeps the dependency chain and the rounding error short. The last four
    /// terms pair up as the lanes of a vector do, so packed code can round the same way.
    pub fn sum(&mut self, terms: &[Value]) -> Value {
        let mut terms: Vec<Value> = terms.iter().copied().filter(|term| !term.is_zero()).collect();
        // Nobody wrote these sums, so they need not keep the sign of a float's zero.
        let signs_leave_sums = self.laws.signs_leave_sums || self.laws.signs_leave_products;
        self.assuming(Laws { signs_leave_sums, ..self.laws }, |graph| {
            while terms.len() > 1 {
                if matches!(terms.len(), 3 | 4) {
                    terms.swap(1, 2);
                }
                let add = |pair: &[Value]| graph.add(pair[0], pair.get(1).copied().unwrap_or(Value::ZERO));
                terms = terms.chunks(2).map(add).collect();
            }
        });
        terms.first().copied().unwrap_or(Value::ZERO)
    }

    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        let mut terms = Vec::new();
        for i in 0..a.len() {
            if !a[i].is_zero() && !b[i].is_zero() {
                terms.push(self.mul(a[i], b[i]));
            }
        }
        self.spent.work += a.len() / 16;
        self.sum(&terms)
    }
}
