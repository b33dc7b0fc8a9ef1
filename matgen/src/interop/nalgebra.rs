use crate::{DMat4, Mat4};
use nalgebra::Matrix4;

convert!(Mat4: to_cols, from_cols; Matrix4<f32>: Self::from, Into::into);
convert!(DMat4: to_cols, from_cols; Matrix4<f64>: Self::from, Into::into);
