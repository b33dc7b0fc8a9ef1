//! Reads any library's result.

use matgen_tests::agreement::Entries;

pub trait Probe: Sized {
    #[inline(always)]
    fn store(self, place: &mut Self) {
        *place = self;
    }

    fn blank() -> Self;

    /// Every entry, column after column.
    fn entries(&self) -> Entries;

    /// The bits that the next call waits for, read with no conversion that would add to a latency.
    fn awaited_bits(&self) -> usize;
}

macro_rules! floats {
    ($($T:ty),+) => {$(
        impl Probe for $T {
            fn blank() -> Self {
                0.0
            }

            fn entries(&self) -> Entries {
                Some(vec![(*self).into()])
            }

            #[inline(always)]
            fn awaited_bits(&self) -> usize {
                self.to_bits() as usize
            }
        }
    )+};
}

floats!(f32, f64);

/// `$parts` hold the entries, and `$awaited` are the parts that a latency waits for.
macro_rules! containers {
    ($([$($generics:tt)*] $T:ty: $blank:expr, |$it:ident| $parts:expr, [$($awaited:expr),+];)+) => {$(
        impl<$($generics)*> Probe for $T {
            fn blank() -> Self {
                $blank
            }

            fn entries(&self) -> matgen_tests::agreement::Entries {
                let $it = self;
                Some($parts.iter().map(Probe::entries).collect::<Option<Vec<_>>>()?.concat())
            }

            #[inline(always)]
            fn awaited_bits(&self) -> usize {
                let $it = self;
                $($awaited.awaited_bits())^+
            }
        }
    )+};
}

// In a transform the last row is constant and some columns are only copied. So a 4x4 result is
// awaited in its third row: in the linear part, and in the translation.
containers! {
    [T: Probe + Copy, const N: usize] [T; N]: [T::blank(); N], |array| array, [array[N - 1]];
    [T: Probe + nalgebra::Scalar, const R: usize, const C: usize] nalgebra::SMatrix<T, R, C>:
        Self::from_element(T::blank()), |m| m, [m[(R - 1, C - 1)]];
    [T: Probe + nalgebra::Scalar] Transform<T>: Self(Probe::blank()), |m| m.0, [m.0[(2, 2)], m.0[(2, 3)]];
    [] matgen::Mat4: Self::ZERO, |m| m.to_cols(), [m[(2, 2)], m[(2, 3)]];
    [] matgen::DMat4: Self::ZERO, |m| m.to_cols(), [m[(2, 2)], m[(2, 3)]];
    [] glam::Mat4: Self::ZERO, |m| m.to_cols_array(), [m.z_axis.z, m.w_axis.z];
    [] glam::DMat4: Self::ZERO, |m| m.to_cols_array(), [m.z_axis.z, m.w_axis.z];
    [] ultraviolet::Mat4: Self::identity(), |m| m.as_array(), [m.cols[2].z, m.cols[3].z];
    [] ultraviolet::DMat4: Self::identity(), |m| m.as_array(), [m.cols[2].z, m.cols[3].z];
    [] glam::Mat3: Self::ZERO, |m| m.to_cols_array(), [m.z_axis.z];
    [] glam::Mat3A: Self::ZERO, |m| m.to_cols_array(), [m.z_axis.z];
    [] glam::DMat3: Self::ZERO, |m| m.to_cols_array(), [m.z_axis.z];
    [] glam::Vec4: Self::ZERO, |v| v.to_array(), [v.w];
    [] glam::DVec4: Self::ZERO, |v| v.to_array(), [v.w];
    [] glam::Vec3: Self::ZERO, |v| v.to_array(), [v.z];
    [] glam::Vec3A: Self::ZERO, |v| v.to_array(), [v.z];
    [] glam::DVec3: Self::ZERO, |v| v.to_array(), [v.z];
}

/// A result of nalgebra's that is awaited as the other libraries' 4x4 types are.
#[derive(Clone)]
pub struct Transform<T>(pub nalgebra::Matrix4<T>);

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

    fn entries(&self) -> Entries {
        self.as_ref()?.entries()
    }

    #[inline(always)]
    fn awaited_bits(&self) -> usize {
        self.as_ref().map_or(0, T::awaited_bits)
    }
}
