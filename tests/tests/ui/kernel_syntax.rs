use matgen::kernel;

#[kernel]
fn statement(x: f32) -> f32 {
    println!("{x}");
    x
}

#[kernel]
fn semicolon(x: f32) -> f32 {
    x + 1;
}

#[kernel]
fn remainder(x: i32) -> i32 {
    x ^ 2
}

#[kernel]
fn variable_index(v: [i32; 2], i: i32) -> i32 {
    v[i]
}

#[kernel]
fn arguments(m: [[f32; 2]; 2]) -> [f32; 2] {
    solve(m)
}

#[kernel]
fn unhandled(m: [[f32; 2]; 2]) -> [[f32; 2]; 2] {
    try_inverse(m)
}

#[kernel]
fn no_option(m: [[f32; 2]; 2]) -> [[f32; 2]; 2] {
    try_inverse(m)?
}

#[kernel]
fn no_some(m: [[f32; 2]; 2]) -> Option<f32> {
    det(try_inverse(m)?)
}

#[kernel]
fn constant_overflow(x: i8) -> i8 {
    100 * 2 * x
}

#[kernel]
fn folded_overflow(x: i8) -> i8 {
    det([[100, x], [x, 100]])
}

#[kernel]
fn by_zero(x: f32) -> f32 {
    x / (1 - 1)
}

#[kernel]
fn conditional(x: f32) -> f32 {
    #[cfg(any())]
    let x = -x;
    x
}

macro_rules! two_scopes {
    ($outer:ident) => {
        #[kernel]
        fn shadowed($outer: f32) -> f32 {
            let x = 2;
            $outer * x
        }
    };
}
two_scopes!(x);

fn main() {}
