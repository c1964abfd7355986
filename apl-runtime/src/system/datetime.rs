//! `⎕TS` and `⎕DT`. Every form is converted by way of nanoseconds from the start of 1970, with no time zone.

use super::clock::ensure_clock;
use crate::array::Num;
use crate::error::error;
use crate::{Array, Result};
use jiff::civil::{Date, DateTime, ISOWeekDate, Time, Weekday, date};
use jiff::{SignedDuration, Timestamp, ZonedDateTime};

type Moment = i128;

const MICROSECOND: i128 = 1000;
const MILLISECOND: i128 = 1000 * MICROSECOND;
const SECOND: i128 = 1000 * MILLISECOND;
const HOUR: i128 = 3600 * SECOND;
const DAY: i128 = 24 * HOUR;
const UNIX_EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

#[derive(Clone, Copy)]
enum Form {
    /// Days with a fraction.
    Days {
        epoch: Moment,
        signed: bool,
    },
    /// `per_second` ticks to a second.
    Ticks {
        epoch: Moment,
        per_second: i128,
        signed: bool,
    },
    /// Before its epoch the days count backward, but their fractions forward.
    Ole,
    /// It counts a 29 February 1900.
    Excel,
    Dos,
    /// yyyymmddhhmmss, divided by this.
    Digits(i64),
    /// `⎕TS`, with this many nanoseconds in its last unit.
    Stamp(i128),
    DayOfYear,
    DayOfWeek,
    DigitPair,
    DayNumber,
}

fn moment(time: DateTime) -> Moment {
    time.duration_since(UNIX_EPOCH).as_nanos()
}

fn midnight(year: i16, month: i8, day: i8) -> Moment {
    moment(date(year, month, day).into())
}

fn civil(moment: Moment) -> Option<DateTime> {
    let seconds = moment.div_euclid(SECOND).try_into().ok()?;
    UNIX_EPOCH.checked_add(SignedDuration::new(seconds, moment.rem_euclid(SECOND) as i32)).ok()
}

fn dyalog_epoch() -> Moment {
    midnight(1899, 12, 31)
}

impl Form {
    fn from_code(code: i64) -> Result<Form> {
        let days = |epoch, signed| Form::Days { epoch, signed };
        let ticks = |epoch, per_second, signed| Form::Ticks { epoch, per_second, signed };
        Ok(match code {
            1 => days(dyalog_epoch(), true),
            2 => ticks(0, 60, true),
            10 => ticks(midnight(2000, 1, 1), SECOND, true),
            11 => ticks(midnight(2024, 1, 1), 1000, true),
            12 => ticks(0, 1000, true),
            13 => days(0, true),
            14 => ticks(midnight(2001, 1, 1), 1000, true),
            15 => ticks(0, 1_000_000, true),
            16 => ticks(0, SECOND, true),
            17 => ticks(midnight(1900, 1, 1), 1_000_000, false),
            20 => ticks(0, 1, true),
            21 => ticks(midnight(1980, 1, 1), 250_000, false),
            22 => ticks(midnight(1582, 10, 15), SECOND, false),
            30 => Form::Dos,
            31 => ticks(midnight(1601, 1, 1), 10_000_000, false),
            32 => ticks(midnight(1, 1, 1), 10_000_000, false),
            33 => Form::Ole,
            40 => Form::Excel,
            41 => days(midnight(1904, 1, 1), false),
            42 => ticks(midnight(1960, 1, 1), 1000, true),
            43 => ticks(midnight(1582, 10, 14), 1, false),
            44 => ticks(midnight(1960, 1, 1), 1, true),
            50 => days(midnight(-4713, 11, 24) + 12 * HOUR, false),
            51 => days(midnight(1800, 1, 1), false),
            52 => days(midnight(1858, 11, 16) + 12 * HOUR, true),
            53 => days(midnight(1858, 11, 17), true),
            54 => days(dyalog_epoch() + 12 * HOUR, true),
            55 => days(midnight(1950, 1, 1), true),
            56 => days(midnight(1958, 1, 1), true),
            60 => Form::Digits(1_000_000),
            61 => Form::Digits(1),
            70 => ticks(midnight(1978, 1, 1), 1000, false),
            -1 => Form::Stamp(MILLISECOND),
            -2 => Form::Stamp(MICROSECOND),
            -3 => Form::Stamp(1),
            -10 => Form::DayOfYear,
            -11 => Form::DayOfWeek,
            -20 => Form::DigitPair,
            -30 => Form::DayNumber,
            _ => return Err(error!(Domain, "{} is not a date-time code", Array::from(code))),
        })
    }

    fn read(self, item: &Array) -> Option<Moment> {
        let moment = if item.rank() == 0 { self.read_number(item.as_number()?) } else { self.read_stamp(item) };
        moment.filter(|&moment| moment >= midnight(-4713, 1, 1) && civil(moment).is_some())
    }

    fn read_number(self, number: Num) -> Option<Moment> {
        let value = number.float();
        let natural = || Array::number(number).single_integer("").ok().filter(|&whole| whole >= 0);
        match self {
            _ if !(..1e30).contains(&value.abs()) => None,
            Form::Days { signed: false, .. } | Form::Ticks { signed: false, .. } | Form::Excel if value < 0.0 => None,
            Form::Days { epoch, .. } => epoch.checked_add(scaled(value, DAY)?),
            Form::Ticks { epoch, per_second, .. } => {
                let exact = |ticks: i64| i128::from(ticks) * SECOND;
                let nanoseconds = if let Num::Int(ticks) = number { exact(ticks) } else { scaled(value, SECOND)? };
                // Rounding up keeps a sixtieth of a second within its own tick.
                epoch.checked_sub((-nanoseconds).div_euclid(per_second))
            }
            Form::Ole => (dyalog_epoch() - DAY).checked_add(scaled(value.trunc() + value.fract().abs(), DAY)?),
            Form::Excel if value.floor() == 60.0 => None,
            Form::Excel => dyalog_epoch().checked_add(scaled(value - f64::from(value > 60.0), DAY)?),
            Form::Dos => {
                let bits = natural().filter(|&bits| bits < 1 << 32)?;
                let day = calendar_day(1980 + (bits >> 25), bits >> 21 & 15, bits >> 16 & 31)?;
                at(day, [bits >> 11 & 31, bits >> 5 & 63, (bits & 31) * 2, 0], 1)
            }
            Form::Digits(scale) => {
                let digits = if scale == 1 { natural()? } else { (value * scale as f64).round() as i64 };
                from_digits(digits / 1_000_000, digits % 1_000_000)
            }
            _ => None,
        }
    }

    fn read_stamp(self, stamp: &Array) -> Option<Moment> {
        let defaults: &[i64] = match self {
            Form::Stamp(_) | Form::DayOfWeek => &[1, 1, 1, 0, 0, 0, 0],
            Form::DayOfYear => &[1, 1, 0, 0, 0, 0],
            Form::DigitPair => &[10101, 0],
            Form::DayNumber => &[0, 0, 0, 0],
            _ => return None,
        };
        let mut parts = stamp.integer_list("").ok()?.to_vec();
        parts.extend(defaults.get(parts.len()..)?);
        let clock = |start: usize| std::array::from_fn(|at| parts.get(start + at).copied().unwrap_or(0));
        let moment = match self {
            Form::Stamp(unit) => at(calendar_day(parts[0], parts[1], parts[2])?, clock(3), unit),
            Form::DayOfYear => {
                let day = calendar_day(parts[0], 1, 1)?.with().day_of_year(parts[1].try_into().ok()?);
                at(day.build().ok()?, clock(2), MICROSECOND)
            }
            Form::DayOfWeek => {
                let weekday = Weekday::from_monday_one_offset(parts[2].try_into().ok()?).ok()?;
                let day = ISOWeekDate::new(parts[0].try_into().ok()?, parts[1].try_into().ok()?, weekday);
                at(day.ok()?.date(), clock(3), MICROSECOND)
            }
            Form::DigitPair => from_digits(parts[0], parts[1]),
            _ => at(civil(dyalog_epoch() + i128::from(parts[0]) * DAY)?.date(), clock(1), 1),
        };
        moment.filter(fits_a_stamp)
    }

    fn write(self, moment: Moment) -> Option<Array> {
        let time = civil(moment)?;
        let [year, month, day] = [i64::from(time.year()), time.month().into(), time.day().into()];
        let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(i64::from);
        let fraction = |unit: i128| (moment.rem_euclid(SECOND) / unit) as i64;
        let day_digits = year * 10_000 + month * 100 + day;
        let clock_digits = hour * 10_000 + minute * 100 + second;
        let days_from = |epoch: Moment| {
            let since = moment - epoch;
            (since.div_euclid(DAY) as f64, since.rem_euclid(DAY) as f64 / DAY as f64)
        };
        let number = |value: f64| if value.fract() == 0.0 { Array::from(value as i64) } else { value.into() };
        Some(match self {
            Form::Days { epoch, signed: false } | Form::Ticks { epoch, signed: false, .. } if moment < epoch => {
                return None;
            }
            Form::Days { epoch, .. } => {
                let (days, part) = days_from(epoch);
                number(days + part)
            }
            Form::Ticks { epoch, per_second, .. } => {
                let ticks = ((moment - epoch) * per_second).div_euclid(SECOND);
                i64::try_from(ticks).map_or(Array::from(ticks as f64), Array::from)
            }
            Form::Ole => {
                let (days, part) = days_from(dyalog_epoch() - DAY);
                number(days + part.copysign(days))
            }
            Form::Excel => {
                let (days, part) = days_from(dyalog_epoch());
                (days >= 0.0).then(|| number(days + f64::from(days >= 60.0) + part))?
            }
            Form::Dos if !(1980..2108).contains(&year) => return None,
            Form::Dos => {
                ((year - 1980) << 25 | month << 21 | day << 16 | hour << 11 | minute << 5 | (second / 2)).into()
            }
            Form::Digits(_) if year < 1 => return None,
            Form::Digits(scale) => number((day_digits * 1_000_000 + clock_digits) as f64 / scale as f64),
            _ if !fits_a_stamp(&moment) => return None,
            Form::Stamp(unit) => [year, month, day, hour, minute, second, fraction(unit)].into(),
            Form::DayOfYear => [year, time.day_of_year().into(), hour, minute, second, fraction(MICROSECOND)].into(),
            Form::DayOfWeek => {
                let week = time.date().iso_week_date();
                let weekday = week.weekday().to_monday_one_offset().into();
                [week.year().into(), week.week().into(), weekday, hour, minute, second, fraction(MICROSECOND)].into()
            }
            Form::DigitPair => [day_digits, clock_digits].into(),
            Form::DayNumber => [days_from(dyalog_epoch()).0 as i64, hour, minute, second].into(),
        })
    }
}

fn fits_a_stamp(moment: &Moment) -> bool {
    (midnight(1, 1, 1)..midnight(4000, 2, 29)).contains(moment)
}

/// `value × unit`, rounded to the power of ten that hides the float's own error.
fn scaled(value: f64, unit: i128) -> Option<i128> {
    let error = (value.abs().next_up() - value.abs()) * unit as f64;
    let quantum = 10f64.powf(error.log10().ceil()).clamp(1.0, SECOND as f64);
    let part = (value.fract() * unit as f64 / quantum).round() * quantum;
    (value.trunc() as i128).checked_mul(unit)?.checked_add(part as i128)
}

fn calendar_day(year: i64, month: i64, day: i64) -> Option<Date> {
    Date::new(year.try_into().ok().filter(|&year| year >= 1)?, month.try_into().ok()?, day.try_into().ok()?).ok()
}

/// The last part of the clock counts in `unit`.
fn at(day: Date, [hour, minute, second, part]: [i64; 4], unit: i128) -> Option<Moment> {
    let nanoseconds = (i128::from(part) * unit).try_into().ok()?;
    let clock = Time::new(hour.try_into().ok()?, minute.try_into().ok()?, second.try_into().ok()?, nanoseconds);
    Some(moment(day.to_datetime(clock.ok()?)))
}

fn from_digits(day: i64, clock: i64) -> Option<Moment> {
    at(calendar_day(day / 10_000, day / 100 % 100, day % 100)?, [clock / 10_000, clock / 100 % 100, clock % 100, 0], 1)
}

/// The time now in a military time zone, where `J` is local time.
fn now(zone: char) -> Option<Moment> {
    if zone == 'J' {
        return Some(moment(ZonedDateTime::now().datetime()));
    }
    let hours_ahead = "YXWVUTSRQPONZABCDEFGHIKLM".find(zone)? as i128 - 12;
    Some(Timestamp::now().as_nanosecond() + hours_ahead * HOUR)
}

/// `⎕TS`
pub fn ts() -> Result<Array> {
    crate::primitives::first(&dt(&Array::from(-1), &Array::from('J'))?)
}

/// `⍺ ⎕DT ⍵`
pub fn dt(left: &Array, right: &Array) -> Result<Array> {
    let (from, to) = match left.integer_list("a date-time code")?[..] {
        [to] => (None, to),
        [from, to] => (Some(Form::from_code(from)?), to),
        _ => return Err(error!(Length, "⎕DT takes one or two codes, not {}", left.len())),
    };
    let form = if to == 0 { None } else { Some(Form::from_code(to)?) };
    let number_form = Form::from_code(1)?;
    let stamp_form = Form::Stamp(MILLISECOND);
    if right.is_empty() {
        return Ok(Array::empty(right.shape(), 0.into()));
    }
    right.map(|item| {
        let moment = match item.as_char() {
            Some(zone) => {
                ensure_clock("the current time")?;
                now(zone)
            }
            None => from.unwrap_or(if item.rank() == 0 { number_form } else { stamp_form }).read(&item),
        };
        let Some(form) = form else { return Ok(moment.is_some().into()) };
        let moment = moment.ok_or_else(|| error!(Domain, "{} is not a valid date-time", item.brief()))?;
        let outside = || error!(Domain, "{} is outside the range of the code {}", item.brief(), Array::from(to));
        form.write(moment).ok_or_else(outside)
    })
}
