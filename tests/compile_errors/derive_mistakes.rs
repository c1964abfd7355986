use apl_runtime::{FromArray, ToArray};

#[derive(ToArray)]
enum Shape {
    Circle(f64),
}

#[derive(FromArray)]
union Bits {
    whole: u8,
}

#[derive(ToArray)]
#[apl(rename = "x")]
struct Renamed;

#[derive(FromArray)]
struct Job {
    file: std::fs::File,
}

fn main() {}
