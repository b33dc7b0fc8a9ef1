//! A value is dropped where Rust drops it.

use crate::event;
use std::cell::RefCell;

struct Scope(&'static str);

impl Scope {
    fn open(name: &'static str) -> Self {
        event(("open", name));
        Self(name)
    }

    fn depth(&self) -> f32 {
        event(self.0)
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        event(("close", self.0));
    }
}

fn scope_if(condition: bool) -> Option<Scope> {
    condition.then(|| Scope::open("optional"))
}

fn scope(name: &'static str) -> Scope {
    Scope::open(name)
}

agree! {
    a_guard_lasts_until_its_block_ends: fn f(x: f32) -> f32 {
        let _outer = Scope::open("outer");
        let y = { let _inner = Scope::open("inner"); event(x) };
        let _ = Scope::open("at once");
        y + event(y)
    } => f(2.0);
    a_temporary_lasts_until_its_statement_ends: fn f(x: f32) -> f32 {
        let y = Scope::open("first").depth() + event(x);
        y + f32::max(Scope::open("second").depth(), event(y))
    } => f(2.0);
    a_cell_is_borrowed_one_statement_at_a_time: fn f(dice: &RefCell<crate::Dice>, x: f32) -> f32 {
        let before = dice.borrow().0;
        dice.borrow_mut().0 += x;
        before * x + dice.borrow_mut().roll()
    } => f(&RefCell::new(crate::Dice(1.0)), 2.0);
    a_guard_crosses_an_early_return: mod m {
        use super::{Scope, event, scope_if};
        fn inner(x: f32) -> Option<f32> { let scope: Scope = scope_if(x > 0.0)?; Some(scope.depth() * x) }
        pub fn f(x: f32) -> f32 { inner(x).unwrap_or(x) + event(x) }
    } => (m::f(-1.0), m::f(2.0));
    each_side_of_and_drops_its_own: fn f(dice: &RefCell<crate::Dice>, x: f32) -> f32 {
        if dice.borrow().0 > x && dice.borrow_mut().roll() > x || dice.borrow_mut().roll() > 9.0 { x } else { -x }
    } => f(&RefCell::new(crate::Dice(1.0)), 0.5);
    an_optional_guard_lasts: fn f(x: f32) -> f32 {
        let _first = if x > 0.0 { Some(scope("first")) } else { None };
        let _second = (x > 1.0).then(|| scope("second"));
        let weight = (x > 0.0).then(|| event(x));
        weight.unwrap_or(x) * event(1)
    } => (f(-1.0), f(0.5), f(2.0));
    if_let_drops_what_it_binds: fn f(x: f32) -> f32 {
        if let Some(_scope) = scope_if(x > 0.0) { event(1); }
        let held = scope_if(x > 0.0);
        if let Some(_scope) = held { event(2); }
        (if let Some(scope) = scope_if(x > 0.0) { scope.depth() } else { x }) + event(x)
    } => (f(-1.0), f(2.0));
    a_moved_guard_goes_with_its_new_owner: mod m {
        use super::{Scope, event, scope};
        fn consume(scope: Scope, x: f32) -> f32 { scope.depth() * x }
        pub fn f(x: f32) -> f32 {
            let (a, b, c) = (scope("a"), scope("b"), scope("c"));
            let y = consume(b, x) + event(1);
            { let _inner = a; event(2); }
            let close = |_scope: Scope| event(3);
            y + close(c) + event(4)
        }
    } => m::f(2.0);
    an_assignment_drops_what_it_replaces: fn f(x: f32) -> f32 {
        let mut _optional = Some(scope("optional"));
        let mut _whole = scope("first");
        event(x);
        _optional = None;
        _whole = Scope::open("second");
        event(x)
    } => f(2.0);
}
