//! Grading by an alphabet.

use super::lookup::{Cells, positions};
use super::{example, grade_down, grade_up};
use crate::array::{Shape, strides};
use crate::error::ensure;
use crate::kernel::memory;
use crate::{Array, Result};

/// `⍺⍋⍵`: grades characters up by their places in the alphabet `left`. Its last axis matters most.
#[doc = example!(grade_up_by("cba", "abc") => "3 2 1")]
pub fn grade_up_by(left: &Array, right: &Array) -> Result<Array> {
    grade_up(&collation_keys(left, right)?)
}

/// `⍺⍒⍵`: grades characters down by their places in the alphabet `left`.
#[doc = example!(grade_down_by("cba", "abc") => "1 2 3")]
pub fn grade_down_by(left: &Array, right: &Array) -> Result<Array> {
    grade_down(&collation_keys(left, right)?)
}

/// For each major cell, its characters' places along each axis of the alphabet, last axis first.
fn collation_keys(alphabet: &Array, text: &Array) -> Result<Array> {
    ensure!(alphabet.rank() > 0 && text.rank() > 0, Rank, "a scalar cannot be graded or be an alphabet");
    ensure!(alphabet.kind().is_char() && text.kind().is_char(), Domain, "grading by an alphabet needs characters");
    let letters = Cells::items_of(alphabet);
    let (firsts, found) = (positions(letters, letters, 0)?, positions(letters, Cells::items_of(text), 0)?);
    let mut places = Vec::new();
    for (&length, stride) in alphabet.shape().iter().zip(strides(alphabet.shape())).rev() {
        // A repeated letter counts at its lowest place along each axis, and a missing one after all.
        let mut lowest = memory::filled(letters.count + 1, length as i32)?;
        for (at, &letter) in firsts.iter().enumerate() {
            lowest[letter as usize] = lowest[letter as usize].min((at / stride % length) as i32);
        }
        places.push(lowest);
    }
    let (cells, shape) = (Cells::major(text), |size: usize| Shape::from_slice(&[text.tally(), size]));
    let mut keys = memory::with_capacity(found.len() * places.len())?;
    for cell in found.chunks(cells.size.max(1)) {
        places.iter().for_each(|lowest| keys.extend(cell.iter().map(|&letter| lowest[letter as usize])));
    }
    Ok(Array::new(&shape(cells.size * places.len()), keys))
}
