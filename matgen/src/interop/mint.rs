use crate::{DMat4, Mat4};
use mint::{ColumnMatrix4, IntoMint, RowMatrix4};

convert!(Mat4: to_cols, from_cols; ColumnMatrix4<f32>: Self::from, Into::into);
convert!(Mat4: to_rows, from_rows; RowMatrix4<f32>: Self::from, Into::into);
convert!(DMat4: to_cols, from_cols; ColumnMatrix4<f64>: Self::from, Into::into);
convert!(DMat4: to_rows, from_rows; RowMatrix4<f64>: Self::from, Into::into);

impl IntoMint for Mat4 {
    type MintType = ColumnMatrix4<f32>;
}

impl IntoMint for DMat4 {
    type MintType = ColumnMatrix4<f64>;
}
