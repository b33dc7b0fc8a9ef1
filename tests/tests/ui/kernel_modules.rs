#[matgen::kernel]
mod recursive {
    pub fn even(x: f32) -> f32 {
        odd(x)
    }

    pub fn odd(x: f32) -> f32 {
        even(x)
    }
}

#[matgen::kernel]
mod mistakes {
    pub struct State {
        pub x: [f32; 2],
    }

    fn double(v: [f32; 2]) -> [f32; 2] {
        2.0 * v
    }

    pub fn wrong_argument(v: [f32; 3]) -> [f32; 2] {
        double(v)
    }

    impl State {
        pub fn no_such_field(&self) -> f32 {
            self.y[0]
        }

        pub fn needs_mut(&self) -> f32 {
            self.x = double(self.x);
            self.x[0]
        }

        pub fn print(&self) {
            println!("{:?}", self.x);
        }
    }
}

const N: usize = 3;

#[matgen::kernel]
fn constant_outside(v: [f32; N]) -> f32 {
    dot(v, v)
}

#[matgen::kernel(skip)]
fn skip_outside(x: f32) -> f32 {
    x
}

fn main() {}
