use crate::{DMat4, Mat4};

macro_rules! versions {
    ($($feature:literal: $glam:ident),+) => {$(
        #[cfg(feature = $feature)]
        versions!($glam::Mat4);
        #[cfg(feature = $feature)]
        versions!($glam::DMat4);
    )+};
    ($glam:ident::$M:ident) => {
        convert!($M: to_cols, from_cols; $glam::$M: |columns| Self::from_cols_array_2d(&columns), |m: $glam::$M| m.to_cols_array_2d());
    };
}

versions!("glam-033": glam_033, "glam-034": glam);
