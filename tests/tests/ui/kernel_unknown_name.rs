use matgen::kernel;

#[kernel]
fn misspelled(angle: f32) -> f32 {
    angel * angle
}

fn main() {}
