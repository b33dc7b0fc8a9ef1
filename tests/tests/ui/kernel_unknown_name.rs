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

fn main() {}
