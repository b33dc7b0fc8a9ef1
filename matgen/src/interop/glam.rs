use crate::{DMat4, Mat4};

convert!(Mat4: to_cols, from_cols; glam::Mat4: |columns| Self::from_cols_array_2d(&columns), |m: glam::Mat4| m.to_cols_array_2d());
convert!(DMat4: to_cols, from_cols; glam::DMat4: |columns| Self::from_cols_array_2d(&columns), |m: glam::DMat4| m.to_cols_array_2d());
