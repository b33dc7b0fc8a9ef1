//! The slices of a batch, as nested pairs that end in a slice.

pub trait Slices: Sized {
    fn length(&self) -> usize;
    fn split(self, count: usize) -> (Self, Self);

    /// The compiler then knows that every slice has the first one's length.
    #[inline(always)]
    fn of_one_length(self) -> Self {
        let length = self.length();
        self.split(length).0
    }
}

impl<A> Slices for &[A] {
    #[inline(always)]
    fn length(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn split(self, count: usize) -> (Self, Self) {
        self.split_at(count)
    }
}

impl<A> Slices for &mut [A] {
    #[inline(always)]
    fn length(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn split(self, count: usize) -> (Self, Self) {
        self.split_at_mut(count)
    }
}

impl<A: Slices, B: Slices> Slices for (A, B) {
    #[inline(always)]
    fn length(&self) -> usize {
        self.0.length()
    }

    #[inline(always)]
    fn split(self, count: usize) -> (Self, Self) {
        let (first, second) = (self.0.split(count), self.1.split(count));
        ((first.0, second.0), (first.1, second.1))
    }
}

/// Takes each slice's name and length.
#[track_caller]
#[inline]
pub fn require_one_length<const N: usize>(slices: [(&str, usize); N]) {
    let (first, length) = slices[0];
    for (name, other) in slices {
        assert!(other == length, "`{first}` has {length} items but `{name}` has {other}");
    }
}

#[track_caller]
#[inline]
pub fn require_room(input: usize, output: usize) {
    assert!(input == output, "the input has {input} matrices but the output has room for {output}");
}

#[diagnostic::on_unimplemented(
    message = "a batch cannot take a `{Self}` out of its slice",
    label = "each item's call needs its own",
    note = "derive `Clone`, or take a reference"
)]
pub trait Owned: Sized {
    fn owned(&self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<A: Clone> Owned for A {
    #[inline(always)]
    fn owned(&self) -> Self {
        self.clone()
    }
}
