//! Reads one number from any library's result.

pub trait Probe: Sized {
    #[inline(always)]
    fn store(self, place: &mut Self) {
        *place = self;
    }

    fn blank() -> Self;

    /// The last entry, which rows and columns have in common. NaN for `None`.
    fn last(&self) -> f64;

    /// The same entry, without a conversion that would add to a latency.
    fn last_bits(&self) -> usize;
}

macro_rules! floats {
    ($($T:ty),+) => {$(
        impl Probe for $T {
            fn blank() -> Self {
                0.0
            }

            fn last(&self) -> f64 {
                (*self).into()
            }

            #[inline(always)]
            fn last_bits(&self) -> usize {
                self.to_bits() as usize
            }
        }
    )+};
}

floats!(f32, f64);

macro_rules! containers {
    ($([$($generics:tt)*] $T:ty: $blank:expr, |$it:ident| $last:expr;)+) => {$(
        impl<$($generics)*> Probe for $T {
            fn blank() -> Self {
                $blank
            }

            fn last(&self) -> f64 {
                let $it = self;
                Probe::last(&$last)
            }

            #[inline(always)]
            fn last_bits(&self) -> usize {
                let $it = self;
                $last.last_bits()
            }
        }
    )+};
}

containers! {
    [T: Probe + Copy, const N: usize] [T; N]: [T::blank(); N], |array| array[N - 1];
    [T: Probe + nalgebra::Scalar, const R: usize, const C: usize] nalgebra::SMatrix<T, R, C>:
        Self::from_element(T::blank()), |m| m[(R - 1, C - 1)];
    [] matgen::Mat4: Self::ZERO, |m| m[(3, 3)];
    [] matgen::DMat4: Self::ZERO, |m| m[(3, 3)];
    [] glam::Mat4: Self::ZERO, |m| m.w_axis.w;
    [] glam::DMat4: Self::ZERO, |m| m.w_axis.w;
    [] glam::DMat3: Self::ZERO, |m| m.z_axis.z;
    [] glam::Vec4: Self::ZERO, |v| v.w;
    [] glam::DVec4: Self::ZERO, |v| v.w;
    [] glam::Vec3: Self::ZERO, |v| v.z;
    [] glam::DVec3: Self::ZERO, |v| v.z;
    [] ultraviolet::Mat4: Self::identity(), |m| m.cols[3].w;
    [] ultraviolet::DMat4: Self::identity(), |m| m.cols[3].w;
}

impl<T: Probe> Probe for Option<T> {
    /// Copying a whole `Option` from a call that was not inlined stalls on its tag, which would
    /// cost a peer more than a caller who matches on it pays.
    #[inline(always)]
    fn store(self, place: &mut Self) {
        match self {
            Some(value) => *place = Some(value),
            None => *place = None,
        }
    }

    fn blank() -> Self {
        None
    }

    fn last(&self) -> f64 {
        self.as_ref().map_or(f64::NAN, T::last)
    }

    #[inline(always)]
    fn last_bits(&self) -> usize {
        self.as_ref().map_or(0, T::last_bits)
    }
}
