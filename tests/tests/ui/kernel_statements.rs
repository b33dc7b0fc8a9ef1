use matgen::kernel;

#[kernel]
fn not_mutable(x: f32) -> f32 {
    let total = x;
    total += x;
    total
}

#[kernel]
fn through_a_shared_reference(v: &[f32; 2]) -> f32 {
    v[0] = 1.0;
    v[1]
}

#[kernel]
fn run_time_range(x: f32, n: usize) -> f32 {
    let mut total = x;
    for _ in 0..n {
        total *= x;
    }
    total
}

#[kernel]
fn endless(mut x: f32) -> f32 {
    while x > 1.0 {
        x /= 2.0;
    }
    x
}

#[kernel]
fn huge_loop(mut x: f32) -> f32 {
    for _ in 0..1_000_000_000 {
        x = x * x + 1.0;
    }
    x
}

#[kernel]
fn past_the_end(v: [f32; 3]) -> f32 {
    let mut total = 0.0;
    for i in 0..=3 {
        total += v[i];
    }
    total
}

#[kernel]
fn run_time_break(v: [f32; 3]) -> f32 {
    let mut total = 0.0;
    for x in v {
        if x < 0.0 {
            break;
        }
        total += x;
    }
    total
}

#[kernel]
fn sides_differ(x: f32, flag: bool) -> [f32; 2] {
    let v = if flag { [x, x] } else { [x, x, x] };
    v
}

#[kernel]
fn compares_vectors(a: [f32; 2], b: [f32; 2]) -> f32 {
    if a < b { a[0] } else { b[0] }
}

#[kernel]
fn scalar_as_condition(x: f32) -> f32 {
    if x { x } else { 0.0 }
}

#[kernel]
fn wrong_block(m: &mut [[f32; 3]; 3], v: [f32; 3]) {
    m[0][0..2] = v;
}

#[kernel]
fn ragged_blocks(a: [[f32; 2]; 2], b: [[f32; 3]; 3]) -> [[f32; 5]; 5] {
    blocks([[a, b], [0, b]])
}

#[kernel]
fn blocks_without_the_function(a: [[f32; 2]; 2]) -> f32 {
    det([[a, a], [a, a]])
}

#[kernel]
fn block_outside(m: [[f32; 3]; 3]) -> [[f32; 2]; 2] {
    block(m, 2..4, 0..2)
}

#[kernel]
fn no_fourth_axis(v: [f32; 3]) -> f32 {
    v.w
}

#[kernel]
fn skew_of_two(v: [f32; 2]) -> [[f32; 3]; 3] {
    skew(v)
}

#[kernel]
fn closure_arguments(x: f32) -> f32 {
    let f = |a, b| a * b;
    f(x)
}

#[kernel]
fn unknown_method(m: [[f32; 2]; 2]) -> [[f32; 2]; 2] {
    m.invert()
}

#[kernel]
fn norm_of_integers(v: [i32; 2]) -> i32 {
    norm(v)
}

#[kernel]
fn halved_count(x: f32) -> f32 {
    let k = 7;
    x * (k / 2) as f32
}

#[kernel]
fn parity(x: f32) -> f32 {
    let k = 7;
    if k / 2 * 2 == k { x } else { -x }
}

#[kernel]
fn long_count(x: f32) -> f32 {
    let mut k = 7;
    for _ in 0..100 {
        k = k / 2 + 3;
    }
    x * k as f32
}

enum Joint {
    Fixed,
    Hinge(f32),
}

#[matgen::kernel]
fn field_of_a_variant(joint: Joint, x: f32) -> f32 {
    if let Joint::Hinge(angle) = joint { angle * x } else { x }
}

#[matgen::kernel]
fn guard_of_two_alternatives(a: bool, b: bool, roll: fn() -> f32, x: f32) -> f32 {
    match (a, b) {
        (true, _) | (_, true) if roll() > 1.5 => x,
        _ => -x,
    }
}

fn main() {}
