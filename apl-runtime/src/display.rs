//! Arrays as text.

use crate::Array;
use crate::layout::{boxed_block, plain_block};
use std::fmt::{self, Write};

/// As Dyalog prints the array; `{:#}` draws boxes as `]Box` does. An array that is too large or too deeply
/// nested to lay out prints the error that `⍕` gives for it.
impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let laid_out = if f.alternate() { boxed_block(self) } else { plain_block(self, true) };
        let block = match laid_out {
            Ok(block) if block.height <= 1 << 28 => block,
            Ok(_) => return write!(f, "LIMIT ERROR: an array of shape {:?} has too many lines", self.shape()),
            Err(error) => return error.fmt(f),
        };
        for row in 0..block.height {
            if row > 0 {
                f.write_char('\n')?;
            }
            let line: String = block.cells[row * block.width..][..block.width].iter().collect();
            // Width and alignment apply to each line. A precision would cut digits off, so it does not.
            match (f.width().unwrap_or(0), f.align()) {
                (width, Some(fmt::Alignment::Right)) => write!(f, "{line:>width$}")?,
                (width, Some(fmt::Alignment::Center)) => write!(f, "{line:^width$}")?,
                (width, _) => write!(f, "{line:<width$}")?,
            }
        }
        Ok(())
    }
}
