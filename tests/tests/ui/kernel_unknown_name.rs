use matgen::kernel;

#[kernel]
fn misspelled(angle: f32) -> f32 {
    angel * angle
}

#[matgen::kernel]
fn unknown_in_unused_let(x: f32) -> f32 {
    let _spare = x * GRAVTY;
    x
}

#[matgen::kernel]
fn unknown_field_in_unused_let(x: f32, q: glam::Quat) -> f32 {
    let _first = x.sqr;
    let _second = q.real;
    x
}

fn main() {}
