//! Nested arrays and tuples: the form of every parameter, argument and result.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    Array,
    Tuple,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tree<T> {
    Leaf(T),
    Branch(Group, Vec<Tree<T>>),
}

pub type Shape = Tree<()>;

impl<T> Tree<T> {
    pub fn array(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Branch(Group::Array, items.into_iter().collect())
    }

    pub fn tuple(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Branch(Group::Tuple, items.into_iter().collect())
    }

    pub fn vector(leaves: impl IntoIterator<Item = T>) -> Self {
        Self::array(leaves.into_iter().map(Self::Leaf))
    }

    pub fn map<U>(&self, convert: &mut impl FnMut(&T) -> U) -> Tree<U> {
        match self {
            Self::Leaf(leaf) => Tree::Leaf(convert(leaf)),
            Self::Branch(group, items) => Tree::Branch(*group, items.iter().map(|item| item.map(convert)).collect()),
        }
    }

    pub fn leaves(&self) -> Vec<T>
    where
        T: Copy,
    {
        let mut leaves = Vec::new();
        self.map(&mut |leaf| leaves.push(*leaf));
        leaves
    }

    /// Leaves and branches together, so that empty tuples have a cost too.
    pub fn size(&self) -> usize {
        match self {
            Self::Leaf(_) => 1,
            Self::Branch(_, items) => 1 + items.iter().map(Self::size).sum::<usize>(),
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Leaf(_) => 0,
            Self::Branch(_, items) => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
        }
    }
}

impl Shape {
    pub fn list(length: usize) -> Self {
        Self::vector(vec![(); length])
    }

    pub fn matrix(rows: usize, columns: usize) -> Self {
        Self::array(vec![Self::list(columns); rows])
    }
}
