//! Prints a matrix as rows, with its columns aligned.

use super::Columns;
use core::fmt::{self, Display, Formatter, LowerExp, UpperExp, Write};

/// Measures text without storing it.
struct Length(usize);

impl Write for Length {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 += text.len();
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub enum Notation {
    Plain,
    Lower,
    Upper,
}

/// How each entry is written.
#[derive(Clone, Copy)]
struct Style {
    notation: Notation,
    has_plus: bool,
    precision: Option<usize>,
}

fn write_entry(
    out: &mut impl Write,
    entry: impl Display + LowerExp + UpperExp,
    width: usize,
    style: Style,
) -> fmt::Result {
    // Only the numbers in a format can be chosen at run time.
    macro_rules! written {
        ($kind:literal) => {
            match (style.has_plus, style.precision) {
                (false, None) => write!(out, concat!("{:>1$", $kind, "}"), entry, width),
                (true, None) => write!(out, concat!("{:>+1$", $kind, "}"), entry, width),
                (false, Some(digits)) => write!(out, concat!("{:>1$.2$", $kind, "}"), entry, width, digits),
                (true, Some(digits)) => write!(out, concat!("{:>+1$.2$", $kind, "}"), entry, width, digits),
            }
        };
    }
    match style.notation {
        Notation::Plain => written!(""),
        Notation::Lower => written!("e"),
        Notation::Upper => written!("E"),
    }
}

pub fn write_rows<T: Copy + Display + LowerExp + UpperExp>(
    columns: &Columns<T>,
    notation: Notation,
    f: &mut Formatter<'_>,
) -> fmt::Result {
    let style = Style { notation, has_plus: f.sign_plus(), precision: f.precision() };
    let mut widths = [f.width().unwrap_or(0); 4];
    for (column, width) in columns.iter().zip(&mut widths) {
        for entry in column {
            let mut length = Length(0);
            write_entry(&mut length, *entry, 0, style)?;
            *width = length.0.max(*width);
        }
    }
    for row in 0..4 {
        f.write_str(if row == 0 { "[" } else { "\n[" })?;
        for column in 0..4 {
            write_entry(f, columns[column][row], widths[column], style)?;
            f.write_str(if column == 3 { "]" } else { "  " })?;
        }
    }
    Ok(())
}
