//! A call happens each time it is reached, in order, and inside its branch.

use crate::{Dice, event};
use glam::Vec2;

fn difference(a: f32, b: f32) -> f32 {
    a - b
}

agree! {
    equal_calls_are_each_made: fn f(x: f32) -> Vec2 { Vec2::new(event(0), event(0)) * event(x) * event(x) } => f(2.0);
    an_unused_call_is_made: fn f(x: f32) -> f32 { let _unused = event(x); event(1); x } => f(2.0);
    a_call_stays_before_a_later_branch: fn f(x: f32) -> f32 {
        let early = event(x);
        if event(1) > x { early } else { x }
    } => (f(0.0), f(9.0));
    a_call_stays_on_its_side: fn f(x: f32) -> f32 { if x > 0.0 { event(x); } x } => (f(-1.0), f(1.0));
    a_plain_argument_comes_before_a_later_one: fn f(x: f32) -> f32 { difference(event(0), event(x)) } => f(2.0);
    a_closure_that_is_passed_in_keeps_its_state: fn f(x: f32, mut next: impl FnMut(f32) -> f32) -> [f32; 2] {
        [next(x), next(x)]
    } => { let mut dice = Dice(1.0); f(2.0, |x| x + dice.roll()) };
    an_iterator_maps_only_what_is_taken: fn f(v: [f32; 4]) -> f32 {
        let mut count = 0.0;
        let total: f32 = v.iter().map(|x| { count += 1.0; x * count }).take(3).sum();
        total / count
    } => f([1.0, 2.0, 4.0, 8.0]);
    maps_and_a_loop_take_turns: fn f(v: [f32; 3]) -> f32 {
        let mut total = 0.0;
        for x in v.iter().map(|&x| event(x)).map(|x| event(-x)).rev() { total += event(x); }
        total
    } => f([1.0, 2.0, 4.0]);
    a_copy_of_a_closure_has_its_own_state: fn f(v: [f32; 2]) -> [[f32; 2]; 2] {
        let mut total = 0.0;
        let running = move |x: f32| { total += x; total };
        [v.map(running), v.map(running)]
    } => f([1.0, 2.0]);
}

#[test]
fn a_differentiated_function_makes_its_calls_once_and_in_order() {
    #[matgen::kernel]
    fn slope(x: [f32; 1]) -> [f32; 1] {
        let f = |[x]: [f32; 1]| if event(x) > 0.0 { event(1) * x * x * event(1) } else { event(2) };
        gradient(f, x)
    }
    assert_eq!(slope([0.5]), [6.0]);
    assert_eq!(crate::take_events(), ["0.5", "1", "1"]);
}
