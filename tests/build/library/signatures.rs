//! Reads the signatures in the libraries' source, and spells their types as a user would.

const FOLDER: &str = "../matgen-macros/library";
const FILES: [&str; 6] =
    ["glam_vectors", "glam_matrices", "glam_rotations", "nalgebra_matrices", "nalgebra_rotations", "nalgebra_poses"];

pub struct Signature {
    pub library: &'static str,
    pub owners: String,
    /// The first minor version that has it.
    pub since: u32,
    pub name: String,
    pub generics: &'static [&'static str],
    /// Their types, the receiver's too.
    pub parameters: Vec<String>,
    pub result: String,
    pub is_method: bool,
    pub is_constant: bool,
}

/// One of a signature's owners, with a value for each size.
#[derive(Clone)]
pub struct Concrete {
    pub name: String,
    pub sizes: [(&'static str, usize); 6],
    pub scalar: &'static str,
}

/// The text up to one of `ends` that is outside any brackets, and what follows that.
fn until<'t>(text: &'t str, ends: &str) -> (&'t str, &'t str) {
    let mut depth = 0;
    for (at, letter) in text.char_indices() {
        if depth == 0 && ends.contains(letter) {
            return (text[..at].trim(), &text[at + 1..]);
        }
        depth += i32::from("([<".contains(letter)) - i32::from(")]>".contains(letter));
    }
    (text.trim(), "")
}

fn signature(library: &'static str, header: &str, line: &str) -> Option<Signature> {
    let (keyword, rest) = line.strip_prefix("    ")?.split_once(' ').filter(|it| ["fn", "const"].contains(&it.0))?;
    let (owners, since) = header.split_once(" since 0.").unwrap_or((header, "0"));
    let (name, rest) = rest.split_at(rest.find(['(', '<', ':'])?);
    let (mut parameters, (generics, mut list), result) = match keyword {
        "const" => (Vec::new(), ("", ""), until(&rest[1..], "=").0),
        _ => {
            let (generics, rest) = rest.split_once('(')?;
            let (list, rest) = until(rest, ")");
            (Vec::new(), (generics, list), until(rest.trim_start_matches(" -> "), "{").0)
        }
    };
    let is_method = until(list, ",").0.ends_with("self");
    while !list.is_empty() {
        let parameter;
        (parameter, list) = until(list, ",");
        parameters.push(
            parameter
                .split_once(": ")
                .map_or(if parameter == "&mut self" { "&mut Self" } else { "Self" }, |it| it.1)
                .into(),
        );
    }
    let generics: &[_] = match (generics.contains("const A"), generics.contains("const B")) {
        (true, true) => &["A", "B"],
        (true, false) => &["A"],
        (false, true) => &["B"],
        (false, false) => &[],
    };
    let (owners, since, name, result) = (owners.into(), since.parse().ok()?, name.into(), result.into());
    Some(Signature {
        library,
        owners,
        since,
        name,
        generics,
        parameters,
        result,
        is_method,
        is_constant: keyword == "const",
    })
}

pub fn read() -> Vec<Signature> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut all = Vec::new();
    for file in FILES {
        let (source, mut header) =
            (std::fs::read_to_string(format!("{FOLDER}/{file}.kernel")).expect("the library is there"), "");
        for line in source.lines() {
            header = line.strip_prefix("impl ").map_or(header, |rest| rest.trim_end_matches(" {"));
            all.extend(signature(file.split('_').next().unwrap(), header, line));
        }
    }
    all
}

impl Signature {
    pub fn instances(&self) -> Vec<Concrete> {
        let of_owner = |name: &str| {
            // `N`, and the columns of a matrix.
            let sizes: &[(usize, usize)] = match name {
                "Vec<N>" | "Mat<N>" => &[(3, 0), (2, 0), (4, 0)],
                "Matrix<R, C>" => &[(3, 2), (3, 1)],
                "Vector<N>" | "Matrix<N, N>" => &[(3, 0)],
                _ if name.ends_with("<N>") => &[(3, 0), (2, 0)],
                _ => &[(3, 0)],
            };
            let concrete = |&(size, columns): &(usize, usize)| Concrete {
                name: name.into(),
                sizes: [("N", size), ("R", 3), ("C", columns), ("K", 4), ("A", 2), ("B", 1)],
                scalar: "f64",
            };
            // No rotation or point has one dimension.
            let needs_columns = self.parameters.iter().any(|it| ["Rotation<C>", "Point<C>"].contains(&it.as_str()));
            Vec::from_iter(sizes.iter().filter(|it| !(needs_columns && it.1 == 1)).map(concrete))
        };
        self.owners.split(" | ").flat_map(of_owner).collect()
    }

    pub fn described_owners(&self) -> String {
        let describe = |name: &str| match name {
            "Vec<N>" => "`Vec2` to `Vec4`".into(),
            "Mat<N>" => "`Mat2` to `Mat4`".into(),
            "Affine<N>" => "`Affine2`, `Affine3`".into(),
            "Matrix<R, C>" => "nalgebra's matrices and vectors".into(),
            "Matrix<N, N>" => "square matrices".into(),
            "Vector<N>" => "vectors".into(),
            "Turn<N>" => "`UnitComplex`, `UnitQuaternion`".into(),
            _ => format!("`{}`", name.trim_end_matches("<N>")),
        };
        Vec::from_iter(self.owners.split(" | ").map(describe)).join(", ")
    }
}

impl Concrete {
    fn size(&self, name: &str) -> Option<usize> {
        self.sizes.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    /// One that is in range, and not zero if it can be helped.
    pub fn first_index(&self) -> usize {
        usize::from(self.size("C") != Some(1))
    }

    pub fn generics(&self, names: &[&str]) -> String {
        let sizes = Vec::from_iter(names.iter().map(|name| self.ty(name)));
        if names.is_empty() { String::new() } else { format!("::<{}>", sizes.join(", ")) }
    }

    pub fn ty(&self, written: &str) -> String {
        let Some(start) = written.find(char::is_uppercase) else { return written.into() };
        let (before, rest) = written.split_at(start);
        let (word, rest) = rest.split_at(rest.find(|it: char| !it.is_alphanumeric()).unwrap_or(rest.len()));
        let (arguments, rest) = rest.strip_prefix('<').map_or(("", rest), |rest| until(rest, ">"));
        let (arguments, scalar) = (self.ty(arguments), self.scalar);
        let spelled = match word {
            "Self" => self.ty(&self.name),
            "T" => scalar.into(),
            "Option" => format!("Option<{arguments}>"),
            _ if word.len() == 1 => self.size(word).expect("a letter is a size").to_string(),
            "Matrix" | "View" => format!("SMatrix<{scalar}, {arguments}>"),
            "Vector" => format!("SVector<{scalar}, {arguments}>"),
            "RowVector" => format!("RowSVector<{scalar}, {arguments}>"),
            "Turn" => format!("{}<{scalar}>", if arguments == "2" { "UnitComplex" } else { "UnitQuaternion" }),
            _ if ["Vec", "Mat", "Affine", "Quat"].contains(&word.trim_end_matches(['2', '3', '4', 'A'])) => {
                format!("{}{word}{arguments}", if scalar == "f64" { "D" } else { "" })
            }
            _ => format!("{word}{arguments}<{scalar}>"),
        };
        format!("{before}{spelled}{}", self.ty(rest))
    }
}
