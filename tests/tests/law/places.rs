//! A receiver or a `&mut` is the real variable, and an opaque place is read and written where it stands.

use crate::{Dice, event};
use core::mem::swap;
use glam::{Quat, Vec2, Vec3};
use nalgebra::{Matrix2, Point2, Vector2};

fn halve(v: &mut [f32]) {
    v.iter_mut().for_each(|x| *x /= 2.0);
}

#[derive(Debug)]
struct Body {
    velocity: Vec3,
    mass: f32,
}

struct Owner {
    dice: Dice,
    body: Body,
}

impl Owner {
    fn body(&self) -> &Body {
        &self.body
    }
}

fn pair(x: f32) -> Vector2<f32> {
    Vector2::new(0.0, x)
}

fn first_of(v: &Vec2) -> f32 {
    v.x
}

agree! {
    a_field_of_the_scalar_is_changed_in_place: fn f(a: &mut nalgebra::Isometry3<f64>, b: nalgebra::Isometry3<f64>) {
        a.rotation.inverse_mut();
        *a *= b;
        a.translation.vector.neg_mut();
    } => { let b = nalgebra::Isometry3::new([1.0, 2.0, 3.0].into(), [0.3, 0.0, 0.0].into()); let mut a = b; f(&mut a, b); a };
    a_map_is_indexed_by_reference: fn f(cells: &std::collections::BTreeMap<(i32, i32), f32>, i: i32, x: f32) -> f32 {
        cells[&(i, i + 1)] * x
    } => f(&[((1, 2), 3.0)].into(), 1, 2.0);
    the_contents_of_an_opaque_option_are_assigned: fn f(states: &mut [Option<f64>], x: f64) {
        if let Some(last) = &mut states[0] { *last = 0.5 * (*last + x); }
        if let Some(last) = &mut states[1] { *last = x; }
    } => { let mut states = [Some(1.0); 2]; f(&mut states, 3.0); states };
    a_recurring_name_is_no_use_of_a_reference: fn f(x: &mut glam::DVec2, v: &mut glam::DVec2, is_done: bool) {
        let mut both = [x, v];
        if is_done { v.y = 0.0; return; }
        for v in both.iter_mut() { v.x = -v.x; }
    } => { let (mut x, mut v) = (glam::DVec2::ONE, glam::DVec2::X); f(&mut x, &mut v, false); (x, v) };
    a_saved_field_is_read_before_a_format_or_an_assertion: fn f(dice: &mut crate::Dice, dt: f32) -> (String, f32) {
        let first = dice.0;
        dice.0 = first + dt;
        let text = format!("{first} to {}", dice.0);
        let second = dice.0;
        assert!(dice.roll() >= 0.0);
        (text, (dice.0 - second) / dt)
    } => f(&mut crate::Dice(1.0), 1.0);
    a_method_changes_its_receiver: fn f(mut v: Vector2<f32>) -> (f32, Vector2<f32>) {
        let before = v.x;
        (v.normalize_mut() + before, v)
    } => f(Vector2::new(0.0, 4.0));
    so_it_does_on_one_side: fn f(mut v: Vector2<f32>, x: f32) -> Vector2<f32> {
        if x < 0.0 { v.neg_mut() }
        v * x
    } => [-2.0, 2.0].map(|x| f(Vector2::new(1.0, 4.0), x));
    a_view_writes_through: fn f(m: &mut Matrix2<f32>, x: f32) -> f32 {
        m.column_mut(1).fill(x);
        let mut row = m.row_mut(0);
        row[0] = x + 1.0;
        m.trace()
    } => { let mut m = Matrix2::new(1.0, 2.0, 3.0, 4.0); (f(&mut m, 9.0), m) };
    a_call_changes_its_mutable_arguments: fn f(mut v: [f32; 3], w: &mut [f32; 3], mut x: f32) -> ([f32; 3], f32) {
        halve(&mut v[1..3]);
        halve(w);
        swap(&mut v[0], &mut x);
        (v, x + w[0])
    } => { let mut w = [8.0; 3]; (f([1.0, 2.0, 4.0], &mut w, 5.0), w) };
    references_stay_so_in_other_values: fn f(a: &mut [Vec2; 2], mut b: Vec2, x: f32) -> Vec2 {
        for (scale, p) in [x, -x].iter().zip(a) { p.y *= scale; }
        let mut c = b;
        for p in [&mut b, &mut c] { p.x += x; }
        let pair = (&mut b, Some(&mut c));
        pair.0.y = x;
        if let Some(p) = pair.1 { p.y = -x; }
        b - c * 2.0
    } => { let mut a = [Vec2::ONE; 2]; (f(&mut a, Vec2::X, 3.0), a) };
    an_option_changes_in_place: fn f(best: &mut Option<Vec2>, x: f32) {
        if let Some(p) = best { p.x += x; }
    } => { let mut best = Some(Vec2::ONE); f(&mut best, 2.0); best };
    two_names_may_be_one_place: fn f(p: &mut Point2<f32>, x: f32) -> [f32; 2] {
        let before = p.coords[1];
        p.y += x;
        [before, p.coords[1]]
    } => f(&mut Point2::new(1.0, 2.0), 4.0);
    an_operator_is_the_places_own: fn f(body: &mut Body, x: f32) {
        body.velocity *= x;
        body.mass += x;
    } => { let mut body = Body { velocity: Vec3::ONE, mass: 1.0 }; f(&mut body, 0.5); body };
    a_copy_is_not_its_source: fn f(dice: &mut Dice, x: f32) -> [f32; 3] {
        let (before, mut copy) = (dice.0, dice.clone());
        [dice.0 + dice.roll(), copy.roll() + copy.roll(), before * x]
    } => f(&mut Dice(1.0), 2.0);
    an_index_stays_behind_its_guard: fn f(weights: &[f32], v: [f32; 2]) -> [f32; 2] {
        v.map(|x| x * if weights.len() > 1 { weights[1] } else { weights.len() as f32 })
    } => (f(&[], [1.0, 2.0]), f(&[3.0, 4.0], [1.0, 2.0]));
    an_index_is_evaluated_once_and_after_the_value: fn f(x: f32, out: &mut [f32]) -> [f32; 3] {
        let (mut v, mut k) = ([x; 3], 0usize);
        let mut next = || { k += 1; k };
        v[next()] += x;
        v[next()] = -x;
        out[event(0) as usize] = event(x);
        v
    } => { let mut out = [0.0; 3]; (f(5.0, &mut out), out) };
    a_saved_value_can_be_put_back: fn f(x: f32) -> f32 {
        let mut v = pair(x);
        let saved = v;
        if v.normalize_mut() > 1.0 { v = saved; }
        v.y
    } => (f(0.5), f(4.0));
    swapping_references_leaves_their_values: fn f(a: &mut Vec2, b: &mut Vec2, x: f32) {
        let (mut front, mut back) = (a, b);
        swap(&mut front, &mut back);
        front.x += x;
    } => { let (mut a, mut b) = (Vec2::X, Vec2::Y); f(&mut a, &mut b, 5.0); (a, b) };
    a_receiver_is_copied_before_its_arguments: fn f(mut q: Quat, mut v: Vec2, x: f32) -> (Quat, Vec2) {
        (q.mul_quat(core::mem::take(&mut q)), v.rotate(core::mem::replace(&mut v, Vec2::splat(x))))
    } => f(Quat::from_rotation_x(1.0), Vec2::Y, 2.0);
    an_array_is_copied_by_its_iterator: fn f(mut points: [Point2<f32>; 2], x: f32) -> [Point2<f32>; 2] {
        for (i, p) in points.into_iter().rev().enumerate() { points[i] = p * x; }
        points
    } => f([Point2::new(1.0, 2.0), Point2::new(3.0, 4.0)], 2.0);
    items_are_borrowed_or_cloned_as_written: fn f(all: &mut [Dice; 2], x: f32) -> f32 {
        let mut total = x;
        for dice in all.iter() { total += dice.0; }
        for mut dice in all.iter().cloned() { total *= dice.roll(); }
        total
    } => { let mut all = [Dice(1.0), Dice(5.0)]; (f(&mut all, 1.0), all) };
    a_borrow_outlasts_the_name_that_it_came_through: fn f(bodies: &mut [Body], x: f32) {
        let (first, rest) = (bodies[0].mass, bodies.len());
        let mut body = bodies.first().unwrap();
        let mass = &body.mass;
        body = bodies.last().unwrap();
        let difference = body.mass - *mass;
        if let Some(body) = bodies.get_mut(rest - 1) { body.mass = first * x + difference; }
    } => { let mut bodies = [1.0, 8.0].map(|mass| Body { velocity: Vec3::X, mass }); f(&mut bodies, 2.0); bodies };
    a_borrowed_closure_keeps_its_state: fn f(x: f32) -> [[f32; 2]; 2] {
        let mut total = 0.0;
        let mut add = move |y: f32| { total += y; total };
        [[x, x].map(&mut add), [x, x].map(&mut add)]
    } => f(1.0);
    a_reference_is_passed_on_as_one: fn f(v: &Vec2, x: &f32) -> f32 { first_of(v) * x.copysign(1.0) + crate::event(x) } => f(&Vec2::X, &2.0);
    a_borrowed_struct_is_not_moved_from: fn f(owner: Owner, x: f32) -> f32 {
        let Owner { dice, body } = &owner;
        let Body { mass, .. } = owner.body();
        dice.0 * x + body.mass + mass * x
    } => f(Owner { dice: Dice(2.0), body: Body { velocity: Vec3::X, mass: 3.0 } }, 2.0);
    an_absent_value_is_never_read: fn f(body: &Body, x: f32) -> Option<f32> {
        let mass = if x > 0.0 { Some(body.mass) } else { None };
        mass
    } => [-1.0, 1.0].map(|x| f(&Body { velocity: Vec3::X, mass: 3.0 }, x));
    a_module_may_have_getters: mod m {
        pub struct Spring { pub rest: [f32; 2] }
        impl Spring {
            pub fn rest(&self) -> &[f32; 2] { &self.rest }
            pub fn stretch(&mut self, x: f32) -> &mut Self { self.rest[0] *= x; self }
            pub fn twice(&mut self, x: f32) -> f32 { self.stretch(x).stretch(x); self.rest()[0] + self.rest[0] }
        }
    } => m::Spring { rest: [1.0, 2.0] }.twice(3.0);
    a_modules_opaque_fields_are_real: mod m {
        #[derive(Debug)]
        pub struct Window { pub next: usize, pub samples: Vec<f32>, pub total: f32, pub dice: crate::Dice }
        impl Window {
            pub fn add(&mut self, x: f32) {
                self.total += x - self.samples[self.next];
                self.samples[self.next] = x * self.dice.roll() + self.dice.roll();
                self.next = (self.next + 1) % self.samples.len();
            }
        }
    } => {
        let mut window = m::Window { next: 1, samples: vec![1.0, 2.0], total: 3.0, dice: Dice(1.0) };
        window.add(4.0);
        window.add(8.0);
        window
    };
}

#[test]
fn a_struct_is_lent_whole_to_a_method_that_is_no_kernel() {
    #[matgen::kernel]
    mod m {
        pub struct Walk {
            pub at: [f32; 2],
            pub dice: crate::Dice,
        }

        impl Walk {
            #[kernel(skip)]
            fn step(&mut self) {
                self.at = [self.at[1], self.at[0] + self.dice.roll()];
            }

            pub fn there_and_back(&mut self, x: f32) -> f32 {
                let start = self.at;
                self.at[0] += x;
                self.step();
                let reached = self.at[1];
                self.at = start;
                reached
            }
        }
    }
    let mut walk = m::Walk { at: [1.0, 2.0], dice: Dice(1.0) };
    assert_eq!((walk.there_and_back(10.0), walk.at, walk.dice.0), (15.0, [1.0, 2.0], 4.0));
}
