use matgen::kernel;

#[kernel(listng = TEXT)]
fn unknown_option(x: f32) -> f32 {
    x
}

#[kernel(expand, expand)]
fn repeated_option(x: f32) -> f32 {
    x
}

#[kernel]
enum NotAFunction {}

#[kernel(listing = MIXED)]
fn mixed(m: [[f32; 2]; 2], x: f64) -> f32 {
    det(m) * x
}

#[kernel]
fn integer_inverse(m: [[i32; 2]; 2]) -> [[i32; 2]; 2] {
    inverse(m)
}

#[kernel]
fn unsigned(m: [[u8; 2]; 2]) -> u8 {
    det(m)
}

#[kernel]
fn any_size<const N: usize>(m: [[f32; N]; N]) -> f32 {
    det(m)
}

#[kernel]
fn huge(m: &[[f32; 1000]; 2]) -> f32 {
    m[0][0]
}

#[kernel]
const fn generic_const<T>(x: T) -> T {
    x
}

#[kernel]
const fn checked_const(m: [[f32; 2]; 2]) -> Option<[[f32; 2]; 2]> {
    try_inverse(m)
}

#[kernel]
fn nothing(x: f32) {}

fn main() {
    let _: &str = MIXED;
}
