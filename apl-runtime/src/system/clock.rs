//! `⎕DL` and `⎕AI`.

use crate::error::{ensure, error};
use crate::{Array, Result};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// The standard library panics where a target has no clock.
pub fn ensure_clock(function: &str) -> Result<()> {
    let has_clock = !cfg!(all(target_family = "wasm", target_os = "unknown"));
    ensure!(has_clock, Nonce, "{function} needs a clock, and this target has none");
    Ok(())
}

/// `⎕DL ⍵`
pub fn dl(right: &Array) -> Result<Array> {
    let seconds = right.single_float("a delay")?;
    let delay = Duration::try_from_secs_f64(seconds + 0.0);
    let delay = delay.map_err(|_| error!(Domain, "a delay must be 0 or more seconds, not {}", right.brief()))?;
    ensure_clock("⎕DL")?;
    let start = Instant::now();
    std::thread::sleep(delay);
    Ok(start.elapsed().as_secs_f64().into())
}

/// `⎕AI`. The time connected counts from its first use, and stands in for processor time where that is unknown.
pub fn ai() -> Result<Array> {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    ensure_clock("⎕AI")?;
    let connected = START.elapsed().as_millis() as i64;
    Ok([user().unwrap_or(0), processor_milliseconds().unwrap_or(connected), connected, 0].into())
}

fn user() -> Option<i64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let ids = status.lines().find_map(|line| line.strip_prefix("Uid:"))?;
    ids.split_whitespace().nth(1)?.parse().ok()
}

fn processor_milliseconds() -> Option<i64> {
    const USER_TIME_FIELD: usize = 11;
    const MILLISECONDS_A_TICK: i64 = 10;
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let (_, after_name) = stat.rsplit_once(')')?;
    let user_and_system = after_name.split_whitespace().skip(USER_TIME_FIELD).take(2);
    let ticks: Option<i64> = user_and_system.map(|ticks| ticks.parse::<i64>().ok()).sum();
    Some(ticks? * MILLISECONDS_A_TICK)
}
