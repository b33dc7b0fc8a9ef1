//! Many products at the widest vector. With one matrix in each lane the moves would cost more than
//! the arithmetic, so here a vector holds whole columns.

use super::{Columns, kernels, packed};
use crate::simd::tile::each;
use crate::simd::{SimdScalar, Task, Vector};

/// Gives two factors and the place for their product.
pub struct Products<I>(pub I);

impl<'a, T: SimdScalar, I: Iterator<Item = (&'a Columns<T>, &'a Columns<T>, &'a mut Columns<T>)>> Task<T>
    for Products<I>
{
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(self, level: V::Level) {
        for (left, right, product) in self.0 {
            if const { size_of::<V>() == 16 } {
                *product = packed::product(left, right);
                continue;
            }
            let columns = each(
                *left,
                #[inline(always)]
                |column| {
                    V::from_fn(
                        level,
                        #[inline(always)]
                        |lane| column[lane % 4],
                    )
                },
            );
            for part in 0..16 / V::LEN {
                let entries = &right.as_flattened()[part * V::LEN..];
                let weights = each(
                    [0, 1, 2, 3],
                    #[inline(always)]
                    |row| {
                        if const { V::LEN == 4 } {
                            V::splat(level, entries[row])
                        } else {
                            V::load(level, entries).permute_blocks(
                                #[inline(always)]
                                |lane| lane / 4 * 4 + row,
                            )
                        }
                    },
                );
                kernels::combine([columns], weights)[0].store(&mut product.as_flattened_mut()[part * V::LEN..]);
            }
        }
    }
}
