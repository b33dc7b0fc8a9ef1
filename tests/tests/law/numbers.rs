//! An integer keeps its type, and a constant is rounded to its own.

use core::cmp::Ordering;

trait Unit {
    fn unit(self) -> f32;
}

impl Unit for u8 {
    fn unit(self) -> f32 {
        f32::from(self) / 255.0
    }
}

impl Unit for i32 {
    fn unit(self) -> f32 {
        self as f32
    }
}

fn unit(x: impl Unit) -> f32 {
    x.unit()
}

fn width<T>(_: T) -> f32 {
    size_of::<T>() as f32
}

const OUTSIDE: u32 = 4;

agree! {
    a_large_whole_number_is_passed_whole: fn f(x: f32) -> (i32, u64, f32) {
        let (prime, seed) = (19349663, 123456789);
        ((x as i32).wrapping_mul(prime), u64::pow(seed, 1), x + crate::event(prime))
    } => f(1.0);
    the_least_of_whole_numbers_is_one: fn f(x: f32, v: [f32; 3]) -> (f32, usize) {
        let (mut width, mut area, mut count) = (8, 0.0, 0);
        for k in 0..3 {
            area += x * width as f32;
            width = (width / 2).max(2);
            if v[k] > 0.0 { count += 1; }
        }
        (area / count.max(1) as f32, count.clamp(1, 2))
    } => f(1.0, [1.0, 2.0, 3.0]);
    a_literal_has_the_scalar_of_the_function_that_takes_it: mod m {
        fn half(n: i32) -> i32 { n / 2 }
        fn square(x: f64) -> f64 { x * x }
        pub fn f(x: f32) -> f32 { x * half(5) as f32 + square(1.5) as f32 }
    } => m::f(3.0);
    a_picked_count_has_no_negative_zero: fn f(left: bool, up: bool) -> [f32; 3] {
        let (dx, dy) = (if left { -1 } else { 0 }, if up { 1 } else { 0 });
        [(-dy as f32).atan2(dx as f32), ((dx * dy) as f32).signum(), (((dy - 1) * dy) as f32).signum()]
    } => f(true, false);
    a_picked_count_meets_a_known_integer: fn f(v: [f32; 3], table: &[f32]) -> (u32, f32) {
        let (mut count, mut total): (u32, f32) = (0, 0.0);
        for i in 0..3 {
            count += if v[i] > 0.0 { 1 } else { 0 };
            total += table[2 * i + if v[i] > 0.0 { 1 } else { 0 }];
        }
        (count, total)
    } => f([1.0, -1.0, 2.0], &[1.0, 2.0, 4.0, 8.0, 16.0, 32.0]);
    a_picked_index_below_zero_panics: fn f(x: f32, table: &[f32]) -> f32 {
        let count = if x > 0.0 { 1 } else { 0 };
        table[count - 1] * x
    } => std::panic::catch_unwind(|| f(-1.0, &[2.0])).is_err();
    a_field_has_a_complement: fn f(x: f32, masks: &(std::num::Wrapping<u8>, std::cmp::Reverse<bool>)) -> [f32; 2] {
        [if !masks.0.0 & 2 != 0 { x } else { -x }, if !masks.1.0 & (x > 0.0) { x } else { -x }]
    } => [(5, true), (2, false)].map(|(bits, flag)| f(3.0, &(std::num::Wrapping(bits), std::cmp::Reverse(flag))));
    flags_are_set_and_cleared: fn f(p: [f32; 2], flags: u32, mask: u32) -> (u32, bool) {
        let mut code: u32 = 3;
        if p[0] < p[1] { code |= OUTSIDE; }
        for i in 0..2 { if p[i] < 0.0 { code &= !(1 << i); } }
        if p[0] > 5.0 { code &= !OUTSIDE; }
        (code, flags & !mask & !1 != 0)
    } => (f([1.0, 2.0], 3, 2), f([-1.0, 2.0], 7, 2), f([6.0, 7.0], 0, 0));
    a_shift_has_its_left_sides_type: fn f(x: f64, bits: u8) -> f64 { x * (1u64 << bits) as f64 } => (f(1.0, 31), f(1.0, 40));
    a_typed_shift_and_cast_wrap: fn f(x: f32) -> [f32; 3] {
        let (mask, below): (u8, i32) = (200, -3);
        [x * (mask << 1) as f32, x * (mask as i8) as f32, x * (below as u16) as f32]
    } => f(1.0);
    so_do_a_modules_constants: mod m {
        const HIGH: u8 = 0xC0;
        const SHIFTED: u32 = (HIGH << 1) as u32;
        pub fn f(x: f32) -> f32 { x * SHIFTED as f32 }
    } => m::f(1.0);
    a_picked_integer_divides_as_one: fn f(x: f32, is_wide: bool) -> f32 {
        let width: u32 = if is_wide { 7 } else { 3 };
        let mut taps = 1usize;
        if x > 0.0 { taps += 4; }
        x * (width / 2) as f32 + (taps / 2) as f32
    } => (f(1.0, true), f(-1.0, false));
    a_count_of_conditions_is_whole: fn f(v: [f32; 3]) -> (f32, u8) {
        let mut count = 0;
        for x in v { if x > 0.0 { count -= 1; } }
        (count as f32, count as u8)
    } => f([1.0, -1.0, 2.0]);
    a_callee_sees_the_integers_type: fn f(x: f32) -> f32 { let level = 51u8; x * unit(level) } => f(1.0);
    a_whole_number_is_what_its_callee_takes: fn f(x: f32) -> f32 {
        let (width, power) = (9, if x > 0.0 { 2 } else { 3 });
        u8::count_ones(width) as f32 + x.powi(power)
    } => (f(2.0), f(-2.0));
    a_generic_callee_sees_what_rust_would: fn f(v: [f32; 1]) -> f32 {
        let (whole, mut total) = (2, 0.0);
        for (i, x) in v.iter().enumerate() { total += x * (width(i) + 16.0 * width(whole)); }
        total
    } => f([1.0]);
    an_integers_method_gives_an_integer: fn f(x: f32) -> f32 {
        let mut hash: u32 = 7;
        for i in 0..2u32 { hash = hash.wrapping_mul(0x9E37_79B9) ^ i; }
        x * (hash >> 20) as f32
    } => f(1.0);
    a_conversion_takes_an_integer: fn f(x: f64) -> f64 { x * f64::from(9 / 3 + 8 % 3) } => f(1.0);
    a_large_whole_number_is_rounded_only_as_a_float: fn f(x: f32) -> (f32, i32, i32) {
        let (whole, float) = (16777217, 16777217.0f32);
        (x, whole as i32, float as i32)
    } => f(1.0);
}

#[test]
#[allow(deprecated, reason = "the macro warns that the division truncates")]
fn a_conversion_divides_integers() {
    #[matgen::kernel]
    fn scaled(x: f64) -> f64 {
        x * f64::from(9 / 2)
    }
    assert_eq!(scaled(1.0), 4.0);
}

#[test]
fn an_exact_sign_takes_a_constant_as_it_is_rounded() {
    #[matgen::kernel]
    mod m {
        use core::cmp::Ordering;

        pub const AREA: f64 = 0.7 * 0.3;

        pub fn signs(x: f64) -> [Option<Ordering>; 2] {
            const OWN: f64 = 0.7 * 0.3;
            [exact_sign(x - AREA), exact_sign(x - OWN)]
        }
    }
    assert_eq!(m::signs(m::AREA), [Some(Ordering::Equal); 2]);
}
