//! Sixteen numbers in column order, as a tuple struct with the type's name. glam writes the same.
//! Stored data depends on this format, so it never changes.

use crate::{DMat4, Mat4};
use core::fmt;
use core::marker::PhantomData;
use serde::de::{DeserializeSeed, Error, SeqAccess, Visitor};
use serde::ser::SerializeTupleStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const LENGTH: usize = 16;
const EXPECTED: &str = "a 4x4 matrix as 16 numbers in column order";

struct Columns<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de> + Copy + Default> Visitor<'de> for Columns<T> {
    type Value = [[T; 4]; 4];

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(EXPECTED)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Self::Value, A::Error> {
        let mut columns = [[T::default(); 4]; 4];
        for (index, entry) in columns.as_flattened_mut().iter_mut().enumerate() {
            *entry = numbers.next_element()?.ok_or_else(|| Error::invalid_length(index, &self))?;
        }
        match numbers.size_hint() {
            Some(more @ 1..) => Err(Error::invalid_length(LENGTH + more, &self)),
            Some(0) => Ok(columns),
            None => require_end(numbers).map(|()| columns),
        }
    }
}

/// In a format with brackets, such as TOML, the sequence must be over. In a flat one, such as CSV, it goes on
/// into the record's other fields, which must be left unread. Values with no contents tell the two apart:
/// a flat format gives any number of them and takes nothing, and any other finds an item that is not one.
fn require_end<'de, A: SeqAccess<'de>>(mut rest: A) -> Result<(), A::Error> {
    // The first could be a `null`, so the second is of another kind.
    let is_over = rest.next_element_seed(Empty::<()>(PhantomData))?.is_none();
    if is_over || rest.next_element_seed(Empty::<[(); 0]>(PhantomData))?.is_some() { Ok(()) } else { Err(surplus()) }
}

fn surplus<E: Error>() -> E {
    E::custom(format_args!("too many items, expected {EXPECTED}"))
}

/// Reads a value with no contents, and reports anything else as a surplus.
struct Empty<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for Empty<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        T::deserialize(deserializer).map_err(|_| surplus())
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
