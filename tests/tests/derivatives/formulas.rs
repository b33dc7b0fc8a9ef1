//! Formulas from robotics, graphics and physics, written the plain way. The benchmark times two of them.

#![allow(clippy::type_complexity, reason = "a value and its derivatives")]

#[matgen::kernel]
pub mod kernels {
    pub type Vector = [f64; 3];
    pub type Matrix = [[f64; 3]; 3];
    pub type Quaternion = [f64; 4];

    fn rotation([x, y, z, w]: Quaternion) -> Matrix {
        [
            [1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
            [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
            [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)],
        ]
    }

    #[kernel(listing = ROTATE)]
    pub fn rotate(q: Quaternion, p: Vector) -> (Vector, [[f64; 7]; 3]) {
        let f = |q, p| rotation(q) * p;
        (f(q, p), jacobian(f, (q, p)))
    }

    #[kernel(listing = REPROJECT)]
    pub fn reproject(
        q: Quaternion,
        t: Vector,
        p: Vector,
        camera: [f64; 4],
        pixel: [f64; 2],
    ) -> ([f64; 2], [[f64; 10]; 2]) {
        let ([fx, fy, cx, cy], [u, v]) = (camera, pixel);
        let f = |q, t, p| {
            let c = rotation(q) * p + t;
            [fx * c[0] / c[2] + cx - u, fy * c[1] / c[2] + cy - v]
        };
        (f(q, t, p), jacobian(f, (q, t, p)))
    }

    #[kernel(listing = SPLAT)]
    pub fn splat(
        q: Quaternion,
        s: Vector,
        m: Vector,
        w: Matrix,
        [fx, fy]: [f64; 2],
        g: Vector,
    ) -> (Vector, (Quaternion, Vector, Vector)) {
        let covariance = |q, s, m: Vector| {
            let j = [[fx / m[2], 0, -fx * m[0] / (m[2] * m[2])], [0, fy / m[2], -fy * m[1] / (m[2] * m[2])]];
            let a = (j * w) * (rotation(q) * diagonal(s));
            let sigma = a * transpose(a);
            [sigma[0][0], sigma[0][1], sigma[1][1]]
        };
        (covariance(q, s, m), gradient(|q, s, m| dot(g, covariance(q, s, m)), (q, s, m)))
    }

    #[kernel(listing = NEO_HOOKEAN)]
    pub fn neo_hookean(f: &Matrix, mu: f64, lambda: f64) -> (f64, Matrix, [[f64; 9]; 9]) {
        let energy = |f| {
            let log = det(f).ln();
            mu / 2 * (flatten(f).norm_squared() - 3) - mu * log + lambda / 2 * log * log
        };
        (energy(f), gradient(energy, f), hessian(energy, f))
    }

    #[kernel(listing = BICYCLE)]
    pub fn bicycle(state: [f64; 4], control: [f64; 2], dt: f64) -> ([f64; 4], [[f64; 6]; 4]) {
        let step = |state, [delta, a]: [f64; 2]| {
            let rate =
                |[_, _, theta, v]: [f64; 4]| [v * theta.cos(), v * theta.sin(), v * delta.sin() / delta.cos(), a];
            state + dt * rate(state + dt / 2 * rate(state))
        };
        (step(state, control), jacobian(step, (state, control)))
    }

    /// Attitude, then velocity, position, the two biases, and nine constant states.
    #[kernel(listing = COVARIANCE)]
    pub fn predict_covariance(
        q: Quaternion,
        v: Vector,
        p: &[[f64; 24]; 24],
        force: Vector,
        noise: [f64; 6],
        dt: f64,
    ) -> [[f64; 24]; 24] {
        let r = rotation(q);
        // The error after one step, from the error before it and the sensors' noise.
        let step = |error: [f64; 24], noise: [f64; 6]| {
            let (angle, velocity) = (error[0..3], v + error[3..6]);
            let (gyro, accelerometer) = (error[9..12] + noise[0..3], error[12..15] + noise[3..6]);
            let acceleration = (identity(3) + skew(angle)) * (r * (force - accelerometer));
            concat(
                angle - r * gyro * dt,
                velocity + acceleration * dt - (v + r * force * dt),
                error[6..9] + velocity * dt - v * dt,
                error[9..],
            )
        };
        let f = jacobian(|error| step(error, [0; 6]), [0; 24]);
        let g = jacobian(|noise| step([0; 24], noise), [0; 6]);
        symmetric(f * symmetric(p) * transpose(f) + g * diagonal(noise) * transpose(g))
    }

    #[kernel(listing = SPRING)]
    pub fn spring(a: Vector, b: Vector, stiffness: f64, rest: f64) -> (f64, (Vector, Vector), [[f64; 6]; 6]) {
        let energy = |a, b| {
            let stretch = norm(a - b) - rest;
            0.5 * stiffness * stretch * stretch
        };
        (energy(a, b), gradient(energy, (a, b)), hessian(energy, (a, b)))
    }

    #[kernel(listing = DISTORT)]
    pub fn distort(p: Vector, k: [f64; 4], focal: f64) -> ([f64; 2], [[f64; 8]; 2]) {
        let f = |p: Vector, k: [f64; 4], focal| {
            let (x, y) = (p[0] / p[2], p[1] / p[2]);
            let r2 = x * x + y * y;
            let radial = 1 + k[0] * r2 + k[1] * r2 * r2;
            focal
                * [
                    x * radial + 2 * k[2] * x * y + k[3] * (r2 + 2 * x * x),
                    y * radial + k[2] * (r2 + 2 * y * y) + 2 * k[3] * x * y,
                ]
        };
        (f(p, k, focal), jacobian(f, (p, k, focal)))
    }

    #[kernel(listing = ARM)]
    pub fn arm(joints: Vector, lengths: Vector) -> ([f64; 2], [[f64; 3]; 2]) {
        let tip =
            |[a, b, c]: Vector| transpose([a, a + b, a + b + c].map(|angle| [angle.cos(), angle.sin()])) * lengths;
        (tip(joints), jacobian(tip, joints))
    }

    #[kernel(listing = RODRIGUES)]
    pub fn rodrigues(w: Vector, p: Vector) -> (Vector, [[f64; 6]; 3]) {
        let f = |w: Vector, p: Vector| {
            let (angle, axis) = (norm(w), w / norm(w));
            p * angle.cos() + cross(axis, p) * angle.sin() + axis * dot(axis, p) * (1 - angle.cos())
        };
        (f(w, p), jacobian(f, (w, p)))
    }

    #[kernel(listing = SAINT_VENANT)]
    pub fn saint_venant(f: Matrix, mu: f64, lambda: f64) -> (f64, Matrix, [[f64; 9]; 9]) {
        let energy = |f: Matrix| {
            let strain = 0.5 * (transpose(f) * f - identity(3));
            mu * flatten(strain).norm_squared() + lambda / 2 * trace(strain) * trace(strain)
        };
        (energy(f), gradient(energy, f), hessian(energy, f))
    }

    #[kernel(listing = AREA)]
    pub fn area(corners: Matrix) -> (f64, Matrix, [[f64; 9]; 9]) {
        let area = |[a, b, c]: Matrix| 0.5 * norm(cross(b - a, c - a));
        (area(corners), gradient(area, corners), hessian(area, corners))
    }
}
