#[matgen::kernel(jacobian = other)]
fn alone(x: f32) -> f32 {
    x
}

#[matgen::kernel]
mod stated {
    #[kernel(jacobian = missing)]
    pub fn unknown(x: f32) -> f32 {
        x
    }

    #[kernel(jacobian = slope)]
    pub fn other_parameters(x: f32, y: f32) -> f32 {
        x * y
    }

    #[kernel(jacobian = transposed)]
    pub fn other_shape(v: [f32; 3]) -> [f32; 2] {
        [v.x, v.y]
    }

    #[kernel(jacobian = slope)]
    pub fn changes(x: &mut f32) {
        *x += 1;
    }

    #[kernel(jacobian = clipped)]
    pub fn circular(x: f32) -> f32 {
        x * x
    }

    fn clipped(x: f32) -> f32 {
        gradient(circular, x).min(1)
    }

    pub fn slope(x: f32) -> f32 {
        x
    }

    pub fn transposed(v: [f32; 3]) -> [[f32; 2]; 3] {
        [[v.x, 0], [0, 1], [0, 0]]
    }

    pub fn user(v: [f32; 3]) -> [[f32; 3]; 2] {
        jacobian(other_shape, v)
    }
}

#[matgen::kernel]
fn hidden(x: [f32; 1]) -> [f32; 1] {
    gradient(
        |x: [f32; 1]| {
            let q: glam::Quat = glam::Quat::from_rotation_x(x[0]);
            matgen::frozen(q).w * x[0]
        },
        x,
    )
}

fn main() {}
