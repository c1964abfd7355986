//! Conway's Game of Life from one line of APL. With no arguments, it shows a glider and its fourth generation.

mod pattern;

use apl_runtime::prelude::*;
use pattern::Pattern;
use std::io::Write;
use std::process::ExitCode;
use std::time::{Duration, Instant};

include_mixed!("life.aplrs");

const USAGE: &str = "usage: life [PATTERN SIZE GENERATIONS [--animate]]
  PATTERN      a file in RLE, plaintext (.cells), Life 1.05 or Life 1.06
  SIZE         the board, whose edges wrap: 1024, or WIDTHxHEIGHT
  GENERATIONS  how many steps to take
  --animate    draw the middle of the board at each step";

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let mut arguments: Vec<String> =
        std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into()).collect();
    let animate = arguments.iter().any(|argument| argument == "--animate");
    arguments.retain(|argument| argument != "--animate");
    let outcome = match &arguments[..] {
        [] if !animate => glider(),
        [help] if help == "--help" || help == "-h" => writeln!(std::io::stdout(), "{USAGE}").map_err(Into::into),
        [file, size, generations] => run(file, size, generations, animate),
        _ => Err(USAGE.into()),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn glider() -> Outcome<()> {
    let grid = apl!("¯6 ¯6↑4 4↑[1 1 1 ⋄ 1 0 0 ⋄ 0 1 0]")?;
    let later = (0..4).try_fold(grid.clone(), |grid, _| life(&grid))?;
    Ok(writeln!(std::io::stdout(), "The glider:\n{grid}\nThe glider after 4 steps:\n{later}")?)
}

fn run(file: &str, size: &str, generations: &str, animate: bool) -> Outcome<()> {
    let side = |text: &str| text.parse::<usize>().ok().filter(|&side| side > 0);
    let (width, height) = size.split_once(['x', 'X', '×']).unwrap_or((size, size));
    let (width, height) =
        side(width).zip(side(height)).ok_or_else(|| format!("`{size}` is not a board size\n{USAGE}"))?;
    let generations: u64 =
        generations.parse().map_err(|_| format!("`{generations}` is not a number of generations\n{USAGE}"))?;
    let bytes = std::fs::read(file).map_err(|cause| format!("{file}: {cause}"))?;
    let pattern =
        Pattern::parse(&bytes, width, height).map_err(|fault| format!("{file}:{}: {}", fault.line, fault.message))?;

    let mut grid = board(&pattern, width, height)?;
    let mut spent = Duration::ZERO;
    let mut out = std::io::stdout().lock();
    for generation in 0..generations {
        if animate {
            draw(&mut out, &grid, generation)?;
        }
        let start = Instant::now();
        grid = life(&grid)?;
        spent += start.elapsed();
    }
    if animate {
        draw(&mut out, &grid, generations)?;
    }
    writeln!(out, "generation {generations}: population {}", population(&grid)?)?;
    if generations > 0 {
        let rate = generations as f64 / spent.as_secs_f64();
        writeln!(
            out,
            "{spent:.2?}: {rate:.0} generations a second, {:.0} million cells a second",
            rate * (width * height) as f64 / 1e6
        )?;
    }
    Ok(())
}

/// The pattern in the middle of a board.
fn board(pattern: &Pattern, width: usize, height: usize) -> Result<Array> {
    let top = (height - pattern.height) / 2;
    let left = (width - pattern.width) / 2;
    let (rows, columns): (Vec<usize>, Vec<usize>) =
        pattern.live.iter().map(|&(row, column)| (top + row, left + column)).unzip();
    apl!("⎕IO←0 ⋄ cells←(height×width)⍴0 ⋄ cells[columns+width×rows]←1 ⋄ height width⍴cells")
}

fn population(grid: &Array) -> Result<u64> {
    apl!("+/,grid")?.to()
}

/// Two rows of cells make one line of text.
fn draw(out: &mut impl Write, grid: &Array, generation: u64) -> Outcome<()> {
    let picture = apl!(
        "view←44 78⌊⍴grid
         middle←(view+2 1|view)↑view↑(⌊0.5×(⍴grid)-view)↓grid
         upper←2|⍳≢middle
         ' ▀▄█'[1+(upper⌿middle)+2×(~upper)⌿middle]"
    )?;
    let clear = if generation == 0 { "\x1b[2J" } else { "" };
    writeln!(out, "{clear}\x1b[H{picture}\ngeneration {generation}")?;
    out.flush()?;
    std::thread::sleep(Duration::from_millis(40));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_r_pentomino_has_116_cells_at_generation_1103() {
        let pattern = Pattern::parse(include_bytes!("../data/r-pentomino.rle"), 1024, 1024).unwrap();
        let last = (0..1103).try_fold(board(&pattern, 1024, 1024).unwrap(), |grid, _| life(&grid)).unwrap();
        assert_eq!(population(&last).unwrap(), 116);
    }
}
