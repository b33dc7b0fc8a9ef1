//! A Kalman filter with named sizes, on arrays and on nalgebra's types.

use crate::{assert_close, covariance, random, rows, seeded};
use nalgebra::{Matrix2, Matrix2x4, Matrix4, Vector2, Vector4};

#[matgen::kernel]
mod on_arrays {
    pub const N: usize = 4;
    pub const M: usize = N / 2;
    pub type Covariance = [[f64; N]; N];

    pub struct Filter {
        pub x: [f64; N],
        pub p: Covariance,
        pub updates: u32,
    }

    fn motion(dt: f64) -> Covariance {
        let mut f = identity(N);
        for i in 0..M {
            f[i][i + M] = dt;
        }
        f
    }

    impl Filter {
        pub fn predict(&mut self, dt: f64, noise: f64) {
            let f = motion(dt);
            self.x = f * self.x;
            self.p = f * self.p * transpose(f) + noise * identity(N);
        }

        pub fn update(&mut self, z: [f64; M], r: &[[f64; M]; M]) -> Option<()> {
            let h = block(identity(N), 0..M, 0..N);
            let gain = self.p * transpose(h) * try_inverse(h * self.p * transpose(h) + r)?;
            let keep = identity(N) - gain * h;
            self.x += gain * (z - h * self.x);
            self.p = keep * self.p * transpose(keep) + gain * r * transpose(gain);
            Some(())
        }

        #[kernel(skip)]
        pub fn counted(&mut self, z: [f64; M], r: &[[f64; M]; M]) -> bool {
            self.updates += 1;
            self.update(z, r).is_some()
        }
    }
}

#[matgen::kernel]
mod on_nalgebra {
    use nalgebra::{SMatrix, SVector};

    pub const N: usize = 4;
    pub const M: usize = 2;
    type Square<const K: usize> = SMatrix<f64, K, K>;

    pub struct Filter {
        pub x: SVector<f64, N>,
        pub p: SMatrix<f64, N, N>,
    }

    impl Filter {
        pub fn predict(&mut self, dt: f64, noise: f64) {
            let mut f = SMatrix::<f64, N, N>::identity();
            f[(0, 2)] = dt;
            f[(1, 3)] = dt;
            self.x = f * self.x;
            self.p = f * self.p * f.transpose() + SMatrix::<f64, N, N>::identity() * noise;
        }

        pub fn update(&mut self, z: &SVector<f64, M>, r: &Square<M>) -> Option<f64> {
            let h = SMatrix::<f64, M, N>::identity();
            let (innovation, weight) = (z - h * self.x, (h * self.p * h.transpose() + r).try_inverse()?);
            let gain = self.p * h.transpose() * weight;
            let keep = Square::<N>::identity() - gain * h;
            self.x += gain * innovation;
            self.p = keep * self.p * keep.transpose() + gain * r * gain.transpose();
            Some(innovation.transpose() * weight * innovation)
        }
    }
}

#[test]
fn both_filters_follow_the_textbook() {
    seeded(|rng| {
        let (mut x, mut p, h) = (random::<4, 1>(rng), covariance::<4>(rng), Matrix2x4::<f64>::identity());
        let mut arrays = on_arrays::Filter { x: x.into(), p: rows(&p), updates: 0 };
        let mut typed = on_nalgebra::Filter { x, p };
        for _ in 0..3 {
            let (z, r, mut f) = (random::<2, 1>(rng), covariance::<2>(rng), Matrix4::identity());
            (f.m13, f.m24) = (0.1, 0.1);
            (x, p) = (f * x, f * p * f.transpose() + Matrix4::identity() * 0.01);
            let (innovation, weight) = (z - h * x, (h * p * h.transpose() + r).try_inverse().unwrap());
            let gain = p * h.transpose() * weight;
            (x, p) = (x + gain * innovation, p - gain * h * p);

            arrays.predict(0.1, 0.01);
            typed.predict(0.1, 0.01);
            assert!(arrays.counted(z.into(), &rows(&r)));
            assert_close([[typed.update(&z, &r).unwrap()]].into(), innovation.transpose() * weight * innovation);
        }
        assert_eq!(arrays.updates, 3);
        for (found_x, found_p) in [(arrays.x.into(), Matrix4::from(arrays.p).transpose()), (typed.x, typed.p)] {
            assert_close(found_x, x);
            assert_close(found_p, p);
        }
    });
}

#[test]
fn a_refused_update_leaves_the_state() {
    let (x, p) = (Vector4::new(1.0, 2.0, 3.0, 4.0), Matrix4::repeat(1.0));
    let mut filter = on_nalgebra::Filter { x, p };
    assert_eq!(filter.update(&Vector2::zeros(), &Matrix2::zeros()), None);
    assert_eq!((filter.x, filter.p), (x, p));
}
