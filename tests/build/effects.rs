//! Seeded programs with effects that are both kernels and plain Rust, for tests/differential.
//!
//! tests/differential/world.rs has what they call. Each call is logged, and gives a value that depends on those before it.

use fastrand::Rng;
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Function,
    Module,
    Batch,
}

/// A place of a float, and the variable that has to be free for it to be used.
#[derive(Clone)]
struct Place {
    text: String,
    root: String,
    is_mutable: bool,
}

struct Writer {
    rng: Rng,
    form: Form,
    places: Vec<Place>,
    /// The variables that a call which is being written has borrowed.
    borrowed: Vec<String>,
    /// The module's functions that may be called.
    helpers: usize,
    /// Whether the function gives an `Option`. `None` in a closure, which does not return early.
    gives_option: Option<bool>,
    count: usize,
}

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    fn fresh(&mut self) -> usize {
        self.count += 1;
        self.count
    }

    fn declare(&mut self, root: &str, texts: &[&str], is_mutable: bool) {
        self.places.extend(texts.iter().map(|text| Place {
            text: text.replace('@', root),
            root: root.into(),
            is_mutable,
        }));
    }

    fn has(&self, root: &str) -> bool {
        self.places.iter().any(|place| place.root == root) && !self.borrowed.iter().any(|it| it == root)
    }

    fn place(&mut self, to_change: bool) -> Option<Place> {
        let free: Vec<&Place> =
            self.places.iter().filter(|it| self.has(&it.root) && (it.is_mutable || !to_change)).collect();
        let mut place = (*free.get(self.rng.usize(..free.len().max(1)))?).clone();
        place.text = place.text.replace('#', self.pick(&["0", "2", "slot(id)", "slot(id)", "bits as usize % 3"]));
        Some(place)
    }

    /// Writes an expression while a variable is borrowed.
    fn without(&mut self, root: &str, depth: usize) -> String {
        self.borrowed.push(root.into());
        let text = self.scalar(depth);
        self.borrowed.pop();
        text
    }

    fn condition(&mut self, depth: usize) -> String {
        match self.rng.u8(..8) {
            0 => format!("flip(id, {})", self.scalar(depth)),
            1 if depth > 0 => {
                format!("({} {} {})", self.condition(depth - 1), self.pick(&["&&", "||"]), self.condition(depth - 1))
            }
            2 => format!("bits % 3 == {}", self.rng.u8(..3)),
            _ => format!("({}) {} ({})", self.scalar(depth), self.pick(&["<", ">="]), self.scalar(depth / 2)),
        }
    }

    fn scalar(&mut self, depth: usize) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return self.place(false).map_or("1.5".into(), |place| place.text);
        };
        let (tag, is_batch) = (self.fresh(), self.form == Form::Batch);
        match self.rng.u8(..26) {
            0..=2 => format!("note(id, {tag}, {})", self.scalar(inner)),
            // A call that names no variable cannot say which item of a batch it is for.
            3 if is_batch => self.pick(&["tally(1.5)", "tally(b)"]).into(),
            3 => self.pick(&["tick()", "tick()", "Guard::new(0.0).get()"]).into(),
            4 if !is_batch => format!("both(tick(), {})", self.scalar(inner)),
            5 => format!("both({}, {})", self.scalar(inner), self.scalar(inner)),
            6 => self.place(true).map_or("0.25".into(), |place| format!("bump(id, &mut {})", place.text)),
            7 if self.has("c") => format!("c.{}()", self.pick(&["next", "next", "peek"])),
            8 if self.has("g") => format!("g.nudge({})", self.without("g", inner)),
            9 => {
                format!("(if {} {{ {} }} else {{ {} }})", self.condition(inner), self.scalar(inner), self.scalar(inner))
            }
            10 => self.integer(inner),
            11 if self.gives_option == Some(true) => format!("maybe(id, {})?", self.scalar(inner)),
            12 if self.helpers > 0 => {
                let number = self.rng.usize(..self.helpers);
                let Some(place) = self.place(true) else { return self.scalar(inner) };
                format!("helper{number}(id, bits, {}, &mut {})", self.scalar(inner), place.text)
            }
            13 if self.has("self") => {
                let method = self.pick(&["inlined", "called", "called_to_read"]);
                format!("self.{method}({})", self.without("self", inner))
            }
            14 if self.has("self") => "self.counter.next()".into(),
            15 if !is_batch => format!("Guard::new(id).with({})", self.scalar(inner)),
            16 => format!("({}).{}", self.operand(inner), self.pick(&["abs()", "sin()", "max(0.5)"])),
            17 => format!("({})", self.block(inner, true)),
            18 => self.iterator(inner),
            _ => format!("({} {} {})", self.scalar(inner), self.pick(&["+", "-", "*"]), self.scalar(inner)),
        }
    }

    /// A scalar whose type Rust knows.
    fn operand(&mut self, depth: usize) -> String {
        format!("a * {}", self.scalar(depth))
    }

    fn integer(&mut self, depth: usize) -> String {
        let (k, ty) = (format!("k{}", self.fresh()), self.pick(&["u8", "i16", "u64"]));
        let first = match self.rng.u8(..3) {
            0 => format!("let {k}: {ty} = 101;"),
            1 => format!("let {k}: {ty} = if {} {{ 77 }} else {{ 5 }};", self.condition(depth)),
            _ => format!("let mut {k} = 3{ty}; if {} {{ {k} += 64; }}", self.condition(depth)),
        };
        let shift = if ty == "u64" { "<< (bits + 30)" } else { "<< bits" };
        format!("(0.01 * {{ {first} ({k} {}) as f64 }})", self.pick(&["/ 2", "% 4", "<< 3", shift, "as i8", ">> 1"]))
    }

    fn iterator(&mut self, depth: usize) -> String {
        let (x, outer) = (format!("x{}", self.fresh()), self.gives_option.take());
        let items =
            format!("[a, b, a - b]{}", self.pick(&[".into_iter()", ".into_iter().skip(1)", ".into_iter().rev()"]));
        let (body, tag) = (self.scalar(depth), self.fresh());
        self.gives_option = outer;
        let rest = self.pick(&[
            "",
            ".take(1)",
            ".rev()",
            ".map(|y| note(id, @, y))",
            ".zip([a, b, a]).map(|(y, z)| note(id, @, y - z))",
        ]);
        format!("{items}.map(|{x}| {x} + {body}){}.fold(a, |sum, y| sum - y)", rest.replace('@', &tag.to_string()))
    }

    fn statement(&mut self, depth: usize) -> String {
        let (name, inner) = (format!("v{}", self.fresh()), depth.saturating_sub(1));
        match (self.rng.u8(..22), self.place(true)) {
            (0..=2, _) => {
                let (value, is_mutable) = (self.scalar(depth), self.rng.bool());
                let ty = self.pick(&["", ": f64"]);
                self.declare(&name, &["@"], is_mutable);
                format!("let {}{name}{ty} = {value};", if is_mutable { "mut " } else { "" })
            }
            (3..=6, Some(place)) => {
                format!("{} {} {};", place.text, self.pick(&["=", "=", "+=", "*="]), self.scalar(depth))
            }
            (7 | 8, _) if depth > 0 => {
                let (condition, first) = (self.condition(inner), self.block(inner, false));
                format!("if {condition} {first} else {}", self.block(inner, false))
            }
            (9, _) if depth > 0 => format!("for _ in 0..2 {}", self.block(inner, false)),
            (10 | 11, _) if self.gives_option.is_some() => {
                let (condition, value) = (self.condition(inner), self.scalar(inner));
                let value = if self.gives_option == Some(true) { format!("Some({value})") } else { value };
                format!("if {condition} {{ return {value}; }}")
            }
            (12, _) if self.form != Form::Batch || self.rng.u8(..4) == 0 => {
                format!("let {} = Guard::new(id);", self.pick(&["_", &format!("_{name}")]))
            }
            (13, _) if self.has("c") => format!("c.add({});", self.without("c", depth)),
            (14, Some(place)) => {
                let value = self.without(&place.root, depth);
                match self.rng.u8(..3) {
                    0 => format!("{{ let {name} = &mut {}; *{name} += {value}; }}", place.text),
                    1 => format!("for {name} in [&mut {}] {{ *{name} -= {value}; }}", place.text),
                    _ => format!("if let Some({name}) = Some(&mut {}) {{ *{name} = {value}; }}", place.text),
                }
            }
            (15, _) if self.has("v") => {
                self.pick(&["turn(id, &mut v);", "for (x, y) in [a, b].iter().zip(&mut v) { *y += x; }"]).into()
            }
            (16, _) if self.has("out") => "turn(id, out);".into(),
            (17, _) if self.has("self") => "self.items[self.head] = a; self.head = (self.head + 1) % 3;".into(),
            (18, _) if self.form != Form::Batch => {
                let first = self.scalar(depth);
                self.declare(&name, &["@.total", "@.x", "@.inner.x", "@.items[#]"], true);
                format!("let mut {name}: Counter = Counter::new(id, {first});")
            }
            _ => format!("note(id, {}, {});", self.fresh(), self.scalar(depth)),
        }
    }

    fn block(&mut self, depth: usize, has_value: bool) -> String {
        let (known, mut text) = (self.places.len(), String::from("{ "));
        for _ in 0..self.rng.usize(1..=depth + 2) {
            let _ = write!(text, "{} ", self.statement(depth));
        }
        if has_value {
            let value = self.scalar(depth);
            text += &value;
        }
        self.places.truncate(known);
        text + " }"
    }

    fn body(&mut self, depth: usize) -> String {
        format!(
            "{{ let result = {}; {} }}",
            self.block(depth, true),
            if self.gives_option == Some(true) { "Some(result)" } else { "result" }
        )
    }

    fn helper(&mut self) -> String {
        self.declare("a", &["@"], false);
        self.declare("target", &["(*@)"], true);
        let body = self.body(1);
        self.places.clear();
        format!(
            "fn helper{}(id: f64, bits: u32, a: f64, target: &mut f64) -> f64 {{ let b = a * a; {body} }}\n",
            self.helpers
        )
    }
}

const STATE: &str = "#[derive(Debug)] pub struct State { pub x: f64, pub v: [f64; 2], pub head: usize, pub items: Vec<f64>, pub counter: Counter }
impl State {
    fn inlined(&mut self, y: f64) -> f64 { self.x += y; if self.v[0] < y { return self.counter.next(); } self.v[1] = self.x; y }
    SKIP fn called(&mut self, y: f64) -> f64 { self.v[0] -= self.x; self.x = y; self.head = 1; self.counter.next() }
    SKIP fn called_to_read(&self, y: f64) -> f64 { self.x + self.v[1] * y + self.items[self.head] }
}\n";

fn program(seed: u64) -> String {
    let (rng, form) = (Rng::with_seed(seed), [Form::Function, Form::Module, Form::Batch][seed as usize % 3]);
    let mut writer =
        Writer { rng, form, places: Vec::new(), borrowed: Vec::new(), helpers: 0, gives_option: Some(false), count: 0 };
    let mut items = String::new();
    for _ in 0..if form == Form::Function { 0 } else { writer.rng.usize(..3) } {
        items += &writer.helper();
        writer.helpers += 1;
    }
    writer.gives_option = Some(true);
    writer.declare("a", &["@"], false);
    writer.declare("b", &["@"], false);
    writer.declare("v", &["@[0]", "@[2]"], true);
    let head = "id: f64, bits: u32, a: f64, b: f64, mut v: [f64; 3]";
    let (item, run) = match form {
        Form::Function => {
            writer.declare("out", &["@[1]"], true);
            writer.declare("c", &["@.total", "@.x", "@.inner.x", "@.items[#]"], true);
            writer.declare("w", &["@[#]"], true);
            writer.declare("g", &["@.x", "@.y"], true);
            let rest = "out: &mut [f64; 3], c: &mut Counter, w: &mut [f64], mut g: DVec2";
            (format!("KERNEL pub fn run({head}, {rest}) -> Option<f64> {}", writer.body(2)), "function")
        }
        Form::Module => {
            writer.declare("self", &["@.x", "@.v[1]", "@.items[#]", "@.items[@.head]", "@.counter.x"], true);
            (
                format!("{STATE}impl State {{ pub fn run(&mut self, {head}) -> Option<f64> {} }}", writer.body(2)),
                "module",
            )
        }
        Form::Batch => {
            writer.declare("out", &["@[1]"], true);
            writer.declare("q", &["@.x", "@.y"], false);
            // Enough arithmetic for the lanes to be worth their while.
            let (busy, body) = (
                "let mut a = a; for _ in 0..40 { a = (a * b - 0.5) * 0.25 + v[1]; } let a = a;",
                writer.body(1 + seed as usize % 2),
            );
            (
                format!("BATCH pub fn run({head}, out: &mut [f64; 3], q: &Pair) -> Option<f64> {{ {busy} {body} }}"),
                "batch",
            )
        }
    };
    let source = format!("{{ use super::super::*;\n{items}{item} }}");
    let attribute = if form == Form::Function { "" } else { "#[matgen::kernel]" };
    let batch = "#[kernel(batch(id, bits, a, v, out, q))]";
    let kernel =
        source.replace("KERNEL", "#[matgen::kernel]").replace("SKIP", "#[kernel(skip)]").replace("BATCH", batch);
    let plain = source.replace("KERNEL", "").replace("SKIP", "").replace("BATCH", "");
    format!(
        "mod seed_{seed} {{\n{attribute} mod kernel {kernel}\nmod plain {plain}\npub fn run() {{ {run}!({seed}, {source:?}) }} }}\n"
    )
}

/// `MATGEN_PROGRAMS=A..B` chooses the seeds.
pub fn write() -> String {
    let seeds = crate::seeds("MATGEN_PROGRAMS", 0..150);
    let names: String = seeds.clone().map(|seed: u64| format!("seed_{seed}::run, ")).collect();
    format!("{}pub const PROGRAMS: &[fn()] = &[{names}];\n", seeds.map(program).collect::<String>())
}
