//! Sixteen numbers in column order, as a tuple struct with the type's name. glam writes the same.
//! Stored data depends on this format, so it never changes.

use crate::{DMat4, Mat4};
use core::fmt;
use core::marker::PhantomData;
use serde::de::{Error, SeqAccess, Visitor};
use serde::ser::SerializeTupleStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const LENGTH: usize = 16;

struct Columns<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de> + Copy + Default> Visitor<'de> for Columns<T> {
    type Value = [[T; 4]; 4];

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a 4x4 matrix as 16 numbers in column order")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Self::Value, A::Error> {
        let mut columns = [[T::default(); 4]; 4];
        for (index, entry) in columns.as_flattened_mut().iter_mut().enumerate() {
            *entry = numbers.next_element()?.ok_or_else(|| Error::invalid_length(index, &self))?;
        }
        // Reading on would take a CSV record's next field. A format that does not count its
        // items has brackets, and finds a surplus itself.
        match numbers.size_hint() {
            Some(surplus @ 1..) => Err(Error::invalid_length(LENGTH + surplus, &self)),
            _ => Ok(columns),
        }
    }
}

macro_rules! as_sixteen_numbers {
    ($($M:ident),+) => {$(
        impl Serialize for $M {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut numbers = serializer.serialize_tuple_struct(stringify!($M), LENGTH)?;
                self.to_cols().as_flattened().iter().try_for_each(|entry| numbers.serialize_field(entry))?;
                numbers.end()
            }
        }

        impl<'de> Deserialize<'de> for $M {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_tuple_struct(stringify!($M), LENGTH, Columns(PhantomData)).map(Self::from_cols)
            }
        }
    )+};
}

as_sixteen_numbers!(Mat4, DMat4);
