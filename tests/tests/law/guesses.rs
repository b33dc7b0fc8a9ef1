//! What passes through need not be a scalar, or `Copy`.

use glam::{Quat, Vec3};

fn split(x: f32) -> (Vec3, f32) {
    (Vec3::splat(x), x + 1.0)
}

struct Clock {
    time: f64,
}

agree! {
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
