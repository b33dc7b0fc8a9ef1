//! What an expression evaluates to.

use super::opaque::{Lent, Opaque, Storage};
use crate::algebra::Matrix;
use crate::graph::Value;
use crate::integer::{Integer, IntegerType};
use crate::kernel::evaluate::library::Home;
use crate::kernel::evaluate::names::Binding;
use crate::kernel::evaluate::places::{Place, Slot};
use crate::kernel::types::{Family, Layout, Shaped, Stem, Struct, Ty};
use crate::tree::{Group, Tree};
use proc_macro2::TokenStream;
use std::cell::RefCell;
use std::rc::Rc;
use syn::{ExprClosure, Path};

#[derive(Clone)]
pub enum Term {
    Scalar(Value, Whole),
    /// An index, a length or a count, known at compile time.
    Integer(Integer),
    Bool(Value),
    /// A vector, a matrix as its rows, or any other array.
    Array(Rc<Vec<Term>>, Option<Origin>),
    Tuple(Rc<Vec<Term>>),
    Struct(Rc<Struct>, Rc<Vec<Term>>),
    /// Whether it is `Some`, and its contents unless it never is.
    Option(Value, Option<Rc<Term>>),
    /// Its end is excluded.
    Range(Option<Integer>, Option<Integer>),
    /// What an iterator yields, and what `take` has cut from its end.
    Sequence(Rc<Vec<Term>>, Rc<Vec<Term>>),
    /// An item of an iterator that has yet to be mapped.
    Pending(Rc<Pending>),
    /// With what it captures, and where it was written if that is a library.
    Closure(Rc<ExprClosure>, Rc<[Binding]>, Option<Home>),
    /// A function of the module.
    Function(Rc<Path>),
    Opaque(Rc<Opaque>),
    Mutable(Rc<Place>),
    /// Only a variable holds one. Reading it gives its value.
    Lent(Rc<Lent>),
    /// A variable that has no value yet, with its type if that was stated.
    Unset(Ty),
}

/// Whether plain Rust would take a scalar for an integer, as it does the 2 that a kernel takes for any scalar.
#[derive(Clone, Copy, PartialEq)]
pub enum Whole {
    No,
    /// It is made of whole literals, and has the integer's value.
    Exact(Option<IntegerType>),
    /// It is made of them too, but a division has kept its fraction or a float has rounded it.
    Inexact,
}

impl Whole {
    pub fn of_all(terms: &[Term]) -> Self {
        let mark = |term: &Term| if let Term::Scalar(_, mark) = *term { mark } else { Self::No };
        terms.iter().map(mark).reduce(Self::and).unwrap_or(Self::No)
    }

    /// Of a value that is made of both, or is one of them.
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::No, _) | (_, Self::No) => Self::No,
            (Self::Exact(a), Self::Exact(b)) => Self::Exact(a.or(b)),
            _ => Self::Inexact,
        }
    }
}

pub struct Pending {
    pub function: Term,
    pub item: Term,
    pub at: TokenStream,
    pub seen: Seen,
}

/// The numbers in the variables that a closure could see when it was given to `map`. There are none once it has changed one.
pub type Seen = Rc<RefCell<Vec<(Slot, Term)>>>;

/// The library that a vector or matrix came from, whose conventions it keeps.
#[derive(Clone)]
pub struct Origin {
    pub family: Family,
    /// Its type, while that is known.
    pub shaped: Option<Rc<Shaped>>,
    /// Whether it comes from a `Vec3A` or a `Mat3A`, and has kept their size.
    pub is_padded: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Scalar,
    Vector,
    Matrix,
}

/// A value that arithmetic applies to.
#[derive(Clone)]
pub struct Operand {
    pub form: Form,
    pub matrix: Matrix,
    pub origin: Option<Origin>,
}

impl Term {
    pub fn unit() -> Self {
        Self::tuple([])
    }

    pub fn scalar(value: Value) -> Self {
        Self::Scalar(value, Whole::No)
    }

    /// An integer whose type is left to rustc.
    pub fn count(value: i128) -> Self {
        Self::Integer(Integer::untyped(value))
    }

    /// The term once its type has been stated, which settles that its scalars are no integers.
    pub fn stated(self) -> Self {
        self.marked(Whole::No)
    }

    pub fn marked(self, mark: Whole) -> Self {
        match self {
            Self::Scalar(value, _) => Self::Scalar(value, mark),
            _ if self.any(&|it| matches!(it, Self::Scalar(_, whole) if *whole != mark)) => {
                self.with_parts(self.parts().iter().map(|part| part.clone().marked(mark)).collect())
            }
            _ => self,
        }
    }

    pub fn array(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Array(Rc::new(items.into_iter().collect()), None)
    }

    pub fn tuple(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Tuple(Rc::new(items.into_iter().collect()))
    }

    pub fn sequence(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Sequence(Rc::new(items.into_iter().collect()), Rc::default())
    }

    /// An expression that has the same value wherever it stands.
    pub fn opaque(tokens: TokenStream, ty: Ty) -> Self {
        Opaque::new(tokens, ty, Storage::Fixed).into()
    }

    pub fn mutable(place: Place) -> Self {
        Self::Mutable(Rc::new(place))
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Self::Tuple(items) if items.is_empty())
    }

    pub fn is_result(&self) -> bool {
        matches!(self, Self::Struct(ty, _) if ty.layout == Layout::Result)
    }

    /// Whether it is one of nalgebra's rotations or unit vectors, which serve in a formula as what they hold.
    pub fn is_wrapped_matrix(&self) -> bool {
        matches!(self, Self::Struct(ty, _) if ty.key().is_some_and(|key| matches!(key.stem, Stem::Rotation | Stem::UnitVector)))
    }

    /// Whether it has no value at run time.
    pub fn is_only_in_macro(&self) -> bool {
        matches!(self, Self::Closure(..) | Self::Function(_) | Self::Mutable(_) | Self::Range(..) | Self::Sequence(..))
    }

    /// Whether it, or a part at any depth, passes the test.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    pub fn from_tree(tree: &Tree<Value>) -> Self {
        match tree {
            Tree::Leaf(value) => Self::scalar(*value),
            Tree::Branch(Group::Array, items) => Self::array(items.iter().map(Self::from_tree)),
            Tree::Branch(Group::Tuple, items) => Self::tuple(items.iter().map(Self::from_tree)),
        }
    }

    /// Its scalars, if it has nothing else. Vectors and matrices of any origin count as arrays.
    pub fn to_tree(&self) -> Option<Tree<Value>> {
        let all = |items: &[Self]| items.iter().map(Self::to_tree).collect::<Option<Vec<_>>>();
        match self {
            Self::Scalar(value, _) => Some(Tree::Leaf(*value)),
            Self::Array(items, _) => all(items).map(Tree::array),
            Self::Tuple(items) => all(items).map(Tree::tuple),
            _ => None,
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Array(parts, _) | Self::Tuple(parts) | Self::Struct(_, parts) | Self::Sequence(parts, _) => parts,
            Self::Option(_, Some(inner)) => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// The same kind of term, with other parts.
    pub fn with_parts(&self, mut parts: Vec<Self>) -> Self {
        match self {
            Self::Array(_, origin) => Self::Array(Rc::new(parts), origin.clone()),
            Self::Tuple(_) => Self::Tuple(Rc::new(parts)),
            Self::Struct(ty, _) => Self::Struct(ty.clone(), Rc::new(parts)),
            Self::Sequence(_, cut) => Self::Sequence(Rc::new(parts), cut.clone()),
            Self::Option(is_some, _) => Self::Option(*is_some, parts.pop().map(Rc::new)),
            _ => self.clone(),
        }
    }

    /// The number of its parts at every level, and the number of levels.
    pub fn measure(&self) -> (usize, usize) {
        self.parts()
            .iter()
            .map(Self::measure)
            .fold((1, 0), |(size, depth), part| (size + part.0, depth.max(part.1 + 1)))
    }

    pub fn origin(&self) -> Option<&Origin> {
        if let Self::Array(_, origin) = self { origin.as_ref() } else { None }
    }

    pub fn family(&self) -> Option<Family> {
        self.origin().map(|origin| origin.family)
    }

    /// An array with this origin. The type is kept only if it has this shape.
    pub fn with_origin(self, origin: Option<&Origin>) -> Self {
        let Self::Array(items, _) = self else {
            return self;
        };
        let columns = if let Self::Array(row, _) = &items[0] { Some(row.len()) } else { None };
        let fits = |shaped: &Rc<Shaped>| (shaped.rows, shaped.columns) == (items.len(), columns);
        let origin = origin.map(|origin| Origin {
            family: origin.family,
            shaped: origin.shaped.clone().filter(fits),
            is_padded: origin.is_padded && items.len() == 3,
        });
        Self::Array(items, origin)
    }

    /// A type that it has, for a value that is to take its place.
    pub fn ty(&self) -> Ty {
        match self {
            Self::Scalar(..) => Ty::Scalar,
            Self::Integer(integer) => Ty::integer(integer.ty),
            Self::Bool(_) => Ty::Bool,
            Self::Array(_, Some(Origin { shaped: Some(shaped), .. })) => Ty::Shaped(shaped.clone()),
            Self::Array(items, _) => Ty::array(items[0].ty(), items.len()),
            Self::Tuple(items) => Ty::Tuple(items.iter().map(Self::ty).collect()),
            Self::Struct(ty, _) => Ty::Struct(ty.clone()),
            Self::Option(_, inner) => Ty::Option(Rc::new(inner.as_ref().map_or(Ty::Any, |inner| inner.ty()))),
            Self::Opaque(opaque) => opaque.ty.clone(),
            Self::Lent(lent) => lent.ty.clone(),
            _ => Ty::Any,
        }
    }

    /// As a message names it.
    pub fn describe(&self) -> String {
        match self {
            Self::Range(..) => "a range".into(),
            Self::Sequence(..) | Self::Pending(_) => "an iterator".into(),
            Self::Closure(..) | Self::Function(_) => "a function".into(),
            Self::Mutable(_) => "a `&mut`".into(),
            Self::Opaque(opaque) if matches!(opaque.ty, Ty::Any) => "a value whose type a macro cannot see".into(),
            Self::Opaque(opaque) if matches!(opaque.ty, Ty::Integer(_)) => {
                "an integer that is not known at compile time".into()
            }
            _ => self.ty().describe(),
        }
    }
}

impl Origin {
    pub fn of(shaped: &Rc<Shaped>) -> Self {
        Self { family: shaped.family, shaped: Some(shaped.clone()), is_padded: shaped.is_padded }
    }
}

impl Operand {
    pub fn new(term: &Term) -> Option<Self> {
        let tree = term.to_tree()?;
        let form = *[Form::Scalar, Form::Vector, Form::Matrix].get(tree.depth())?;
        Some(Self { form, matrix: Matrix::from_tree(&tree)?, origin: term.origin().cloned() })
    }

    /// Its one entry, if it is a scalar or serves as one.
    pub fn scalar(&self) -> Option<Value> {
        if let &[only] = self.matrix.entries() { Some(only) } else { None }
    }

    pub fn is_square(&self) -> bool {
        (self.form == Form::Matrix && self.matrix.rows == self.matrix.columns)
            || (self.form == Form::Vector && self.matrix.rows == 1)
    }

    pub fn term(&self) -> Term {
        self.like(self.form, &self.matrix)
    }

    /// Another value from the same library.
    pub fn like(&self, form: Form, matrix: &Matrix) -> Term {
        match form {
            Form::Scalar => Term::scalar(matrix[(0, 0)]),
            Form::Vector => Term::from_tree(&matrix.to_vector()),
            // To nalgebra, a matrix of one column is a vector.
            Form::Matrix if matrix.columns == 1 && self.is_from(Family::Nalgebra) => {
                Term::from_tree(&matrix.to_vector())
            }
            Form::Matrix => Term::from_tree(&matrix.to_tree()),
        }
        .with_origin(self.origin.as_ref())
    }

    pub fn is_from(&self, family: Family) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.family == family)
    }

    /// The result of an operation on both, with the type of whichever has its shape.
    pub fn joined(&self, other: &Self, form: Form, matrix: &Matrix) -> Term {
        let term = self.like(form, matrix);
        let is_typed = term.origin().is_some_and(|origin| origin.shaped.is_some());
        if is_typed || other.origin.is_none() { term } else { other.like(form, matrix) }
    }
}
