use matgen::kernel;

fn outside(x: f64) -> f64 {
    x
}

#[kernel]
fn no_rule(v: [f64; 2]) -> [f64; 2] {
    let fine = v[0].cbrt();
    gradient(|v: [f64; 2]| fine * libm::erf(v[1].sin()), v)
}

#[kernel]
fn users_call(v: [f64; 2]) -> [f64; 2] {
    gradient(|v: [f64; 2]| if v[0] > 0 { outside(v[0]) } else { v[1] }, v)
}

#[kernel]
fn converted(v: [f64; 2]) -> [f64; 2] {
    gradient(|v: [f64; 2]| (v[0] as f32) as f64, v)
}

#[kernel]
fn unseen_function(v: [f64; 2]) -> [f64; 2] {
    gradient(outside, v)
}

#[kernel]
fn not_a_scalar(v: [f64; 2]) -> [[f64; 2]; 2] {
    hessian(|v| 2 * v, v)
}

#[kernel]
fn swapped(v: [f64; 2]) -> [f64; 2] {
    gradient(v, |v| dot(v, v))
}

#[kernel]
fn wrong_arity(v: [f64; 2]) -> [f64; 2] {
    gradient(|x, y| x * y, v)
}

#[kernel]
fn opaque_point(q: glam::DQuat, v: [f64; 2]) -> [[f64; 4]; 2] {
    jacobian(|q| q.w * v, q)
}

#[kernel]
fn truncates(v: [i32; 2]) -> [i32; 2] {
    gradient(|v: [i32; 2]| v[0] * v[1] / 2, v)
}

#[kernel]
fn singular(a: f64) -> [[f64; 2]; 2] {
    hessian(|v| a * norm(v).cos(), [0, 0])
}

#[kernel]
fn assigns(v: [f64; 2]) -> [f64; 2] {
    let mut total = 0.0;
    gradient(|v| { total += dot(v, v); total }, v) * total
}

#[kernel]
fn halves<T>(v: [T; 2]) -> [T; 2] {
    gradient(|v| dot(v, v) / 2, v)
}

struct Hit {
    distance: f32,
}

#[matgen::kernel]
fn scene_normal(p: [f32; 2]) -> [f32; 2] {
    let scene = |p: [f32; 2]| if p[0] < p[1] { Hit { distance: p[0] } } else { Hit { distance: p[1] } };
    gradient(|p| scene(p).distance, p)
}

#[matgen::kernel]
fn fallible(x: [f32; 1]) -> [f32; 1] {
    gradient(|x| if x[0] > 0.0 { Ok(x[0].ln()) } else { Err("negative") }, x)
}

#[matgen::kernel]
fn stated_fallible(x: f32) -> f32 {
    gradient(|x: f32| -> Result<f32, ()> { Ok(x.ln()) }, x)
}

fn main() {
    halves([1, 2]);
}
