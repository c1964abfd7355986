//! The rule that a pattern was made for.

use super::{Fault, fault};

/// Accepts Conway's rule, perhaps with Golly's suffix for a torus of the board's size.
pub fn check(line: usize, text: &str, board: (usize, usize)) -> Result<(), Fault> {
    let text = text.trim();
    let (rule, grid) = text.split_once(':').map_or((text, None), |(rule, grid)| (rule, Some(grid)));
    if !matches!(rule.to_ascii_uppercase().as_str(), "B3/S23" | "S23/B3" | "23/3" | "B3S23" | "LIFE") {
        return fault(line, format!("the rule is {rule}, and this program runs only B3/S23"));
    }
    let Some(grid) = grid else { return Ok(()) };
    match torus(grid) {
        Some(size) if size == board => Ok(()),
        Some((width, height)) => {
            fault(line, format!("the pattern lives on a torus; give {width}x{height} as the size"))
        }
        None => {
            fault(line, format!("the grid is `{grid}`, and this program runs only a plain torus, such as `T64,64`"))
        }
    }
}

fn torus(grid: &str) -> Option<(usize, usize)> {
    let size = grid.strip_prefix(['T', 't'])?;
    let (width, height) = size.split_once(',').unwrap_or((size, size));
    // A side of 0 is endless, and a sign marks a shifted edge.
    let side = |text: &str| text.trim().parse().ok().filter(|&side| side > 0);
    side(width).zip(side(height))
}
