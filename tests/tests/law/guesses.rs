//! What passes through need not be a scalar, or `Copy`.

use glam::{Quat, Vec3};

const UP: Vec3 = Vec3::Z;

fn split(x: f32) -> (Vec3, f32) {
    (Vec3::splat(x), x + 1.0)
}

struct Clock {
    time: f64,
}

#[derive(Debug)]
enum Mode {
    Rest,
    Slide,
    Roll,
}

fn is_small(x: f32) -> bool {
    x.abs() < 1.0
}

fn contact(x: f32) -> Option<Quat> {
    (x > 0.0).then(|| Quat::from_rotation_x(x))
}

agree! {
    a_scalar_that_a_zero_drops_is_still_one: fn f(clock: &Clock, x: f64) -> f64 {
        (clock.time * glam::DVec3::X).y + (f64::from(crate::event(x)) * glam::DVec3::Z).x + x
    } => f(&Clock { time: 2.0 }, 3.0);
    a_variant_replaces_another: fn f(x: f32) -> Mode {
        let mut mode = Mode::Rest;
        if x > 1.0 { mode = Mode::Slide; }
        if x > 2.0 { mode = Mode::Roll; }
        mode
    } => [0.5, 1.5, 2.5].map(f);
    a_constant_is_a_scalar_beside_a_result: fn f(p: Vec3, q: Vec3, a: f32) -> f32 {
        let distance = if a > 0.0 { p.distance(q) } else { f32::INFINITY };
        a / distance
    } => [1.0, -1.0].map(|a| f(Vec3::X, Vec3::Y, a));
    a_result_is_replaced_by_what_shows_its_type: fn f(x: f32) -> (Option<Quat>, bool) {
        let (mut found, mut is_finite) = (contact(x), x.is_finite());
        if x > 5.0 { (found, is_finite) = (None, false); }
        is_finite &= (1.0 / x).is_finite();
        (found, is_finite)
    } => [0.0, 1.0, 6.0].map(f);
    a_constant_has_the_type_of_the_other_vector: fn f(p: Vec3, scale: f32) -> Vec3 {
        p.cross(UP) * p.dot(UP) * scale
    } => f(Vec3::new(1.0, 2.0, 3.0), 2.0);
    two_results_may_be_conditions: fn f(x: [f32; 2]) -> bool {
        let mut is_inside = contact(x[0]).is_some();
        let mut is_near = is_small(x[0]);
        is_near &= is_small(x[1]);
        is_inside |= is_near;
        is_inside
    } => [[1.0, 2.0], [-0.5, 0.5], [-0.5, 2.0]].map(f);
    none_keeps_its_type: fn f(x: [f32; 3]) -> Option<Quat> {
        let mut last: Option<Quat> = None;
        for x in x { if let Some(found) = contact(x) { last = Some(found); } }
        last
    } => (f([1.0, 2.0, -1.0]), f([-1.0; 3]));
    an_array_of_constants_is_filled: fn f(x: [f32; 2]) -> [Quat; 3] {
        let mut turns = [Quat::IDENTITY; 3];
        for i in 0..2 { turns[i] = Quat::from_rotation_x(x[i]); }
        turns
    } => f([1.0, 2.0]);
    a_bound_starts_at_a_constant: fn f(points: [Vec3; 2], scale: f32) -> (Vec3, bool, bool) {
        let mut least = Vec3::INFINITY;
        for p in points { least = least.min(p * scale); }
        (least, least == Vec3::ZERO, Vec3::MAX != least)
    } => (f([Vec3::X, Vec3::Y], 2.0), f([Vec3::X, -Vec3::Y], 2.0));
    a_count_takes_the_type_of_its_total: fn f(x: f32, total: &mut u32, cell: &mut (i32, i32)) {
        let mut count = 0;
        if x > 0.0 { count += 1; }
        *total += count;
        cell.0 += if x < 0.0 { -1 } else { 1 };
    } => [-1.0, 1.0].map(|x| { let mut state = (2, (5, 5)); f(x, &mut state.0, &mut state.1); state });
    a_sum_may_be_wider: fn f(v: [f32; 3]) -> f32 {
        let mut total: f64 = 0.1;
        for x in v { total += x as f64; }
        (total + 1.0 / 3.0) as f32
    } => f([1e9, 1.0, -1e9]);
    a_tuple_has_parts_of_any_type: fn f(x: f32) -> f32 {
        let (normal, depth) = split(x);
        let (_, other) = split(depth);
        normal.x * depth + other
    } => f(2.0);
    a_constant_of_another_type_takes_operators: fn f(x: f32) -> Quat {
        let mut q = Quat::IDENTITY;
        q *= Quat::from_rotation_x(x);
        q * (Quat::IDENTITY * Quat::from_rotation_y(x))
    } => f(2.0);
    a_decimal_takes_the_other_float: fn f(clock: &mut Clock, dt: f32) -> f32 {
        clock.time += 0.1 * dt as f64 * 0.3;
        dt
    } => { let mut clock = Clock { time: 1.0 }; (f(&mut clock, 2.0), clock.time) };
    an_option_behind_a_reference_is_not_moved: mod m {
        use glam::Quat;
        pub struct Body { pub mass: f32, pub name: Option<String>, pub turn: Option<Quat> }
        impl Body {
            pub fn weight(&self) -> f32 {
                let letters: usize = if let Some(name) = &self.name { name.len() } else { 0 };
                self.mass * letters as f32
            }
            pub fn turn_or(&self, other: &Body) -> Option<Quat> {
                if self.mass > other.mass { self.turn } else { other.turn }
            }
            pub fn reset(&mut self) -> Quat {
                let old = self.turn;
                (self.mass, self.turn) = (self.mass * 2.0, None);
                if self.name.is_some() { self.name = None; }
                old.unwrap_or(Quat::IDENTITY)
            }
        }
    } => {
        let mut a = m::Body { mass: 2.0, name: Some("ab".into()), turn: Some(Quat::from_rotation_x(1.0)) };
        let mut b = m::Body { mass: 3.0, name: None, turn: None };
        (a.weight(), b.weight(), a.turn_or(&b), b.turn_or(&a), a.reset(), b.reset(), a.name, a.turn)
    };
}
