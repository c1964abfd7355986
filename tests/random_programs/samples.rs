//! Values for the inputs: mostly of the types that the programs were written for, and now and then not.

use crate::inputs::INPUTS;
use apl_runtime::Array;
use fastrand::Rng;

const LIMITS: [i64; 7] = [127, 32_767, 46_341, i32::MAX as i64, 3_037_000_500, 1 << 53, i64::MAX];

#[derive(PartialEq)]
pub struct Sample(Vec<(&'static str, Array)>);

impl Sample {
    pub fn new(seed: u64) -> Sample {
        let mut rng = Rng::with_seed(seed);
        let n = pick(&mut rng, &[0, 1, 2, 3, 3, 4, 4, 5, 5, 7, 8, 9, 17]);
        let has_limits = rng.u8(..4) == 0;
        let has_misfits = rng.u8(..4) == 0;
        let mut values = vec![("n", Array::from(n as i64))];
        for (name, mut class, mut axes) in INPUTS {
            match rng.u8(..8) {
                0 if has_misfits => class = pick(&mut rng, &['b', 'i', 'r', 'c', 'e']),
                1 if has_misfits => axes = pick(&mut rng, &["", "0", "1", "11", "2", "n", "33"]),
                _ => {}
            }
            let shape: Vec<usize> = axes.chars().map(|axis| axis.to_digit(10).map_or(n, |own| own as usize)).collect();
            values.push((name, array(&mut rng, class, &shape, has_limits)));
        }
        Sample(values)
    }

    pub fn get(&self, name: &str) -> &Array {
        &self.0.iter().find(|input| input.0 == name).expect("the programs read only inputs").1
    }

    /// A line for each input that this program reads.
    pub fn assignments_for(&self, text: &str) -> String {
        let is_read = |name: &str| text.split(|letter: char| !letter.is_alphanumeric()).any(|word| word == name);
        self.0.iter().filter(|input| is_read(input.0)).map(|(name, value)| format!("{name}←{value:?}\n")).collect()
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn integer(rng: &mut Rng, has_limits: bool) -> i64 {
    if !has_limits || rng.bool() {
        return rng.i64(-4..12);
    }
    let size = pick(rng, &LIMITS) - rng.i64(0..2);
    if rng.bool() { size } else { -size - 1 }
}

fn array(rng: &mut Rng, class: char, shape: &[usize], has_limits: bool) -> Array {
    let places = 0..shape.iter().product::<usize>();
    let items = match (class, rng.u8(..6)) {
        ('b', 0) => Array::from(places.map(|_| rng.i32(0..2)).collect::<Vec<i32>>()),
        ('b', _) => Array::from(places.map(|_| rng.bool()).collect::<Vec<bool>>()),
        ('i', 0) => Array::from(places.map(|_| rng.i8(..)).collect::<Vec<i8>>()),
        ('i', 1) => Array::from(places.map(|_| f64::from(rng.i8(-4..12))).collect::<Vec<f64>>()),
        ('i', _) | ('r', 0) => Array::from(places.map(|_| integer(rng, has_limits)).collect::<Vec<i64>>()),
        // Sums of eighths are exact however they are grouped.
        ('r', _) => Array::from(places.map(|_| f64::from(rng.i8(-40..80)) / 8.0).collect::<Vec<f64>>()),
        ('c', _) => Array::from(places.map(|_| pick(rng, &['a', 'b', 'c', ' ', '⍴'])).collect::<String>().as_str()),
        _ => Array::from(places.map(|_| vec![rng.i32(0..5); rng.usize(..3)]).collect::<Vec<Vec<i32>>>()),
    };
    Array::from_shape(shape, items).expect("the items fill the shape")
}
