//! Calendar dates, as loggers and spreadsheets write them.

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
pub(super) const DAY: f64 = 86_400.0;

/// A date's day number, read with the day first and with the month first. Most spellings allow
/// only one reading, and then both are the same.
pub(super) type Readings = [Option<i32>; 2];

/// Days since 1 March of the year 0, if there is such a date.
fn day_number(year: i32, month: i32, day: i32) -> Option<i32> {
    let first_of = |year: i32, month: i32| {
        let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5
    };
    let number: i32 = first_of(year, month) + day - 1;
    ((1..=12).contains(&month) && day >= 1 && number < first_of(year, month + 1)).then_some(number)
}

/// `2026-12-18`, `18.12.2026`, `18-Dec-26`, or `12/18/2026` in either order.
pub(super) fn date(text: &str) -> Option<Readings> {
    let separator: char = text.chars().find(|letter| ['-', '.', '/'].contains(letter))?;
    let &[first, second, third] = &text.split(separator).collect::<Vec<&str>>()[..] else { return None };
    let number = |part: &str| part.parse::<u16>().ok().map(i32::from);
    let named: Option<i32> =
        MONTHS.iter().zip(1..).find(|month| month.0.eq_ignore_ascii_case(second)).map(|month| month.1);
    let (leading, middle, last) = (number(first)?, named.or(number(second))?, number(third)?);
    let year = || match third.len() {
        2 => Some(2000 + last),
        4 => Some(last),
        _ => None,
    };
    let readings: Readings = match separator {
        _ if first.len() == 4 => [day_number(leading, middle, last); 2],
        '/' | '-' if named.is_none() => {
            [day_number(year()?, middle, leading), day_number(year()?, leading, middle)]
        }
        _ => [day_number(year()?, middle, leading); 2],
    };
    readings.iter().any(Option::is_some).then_some(readings)
}

/// Seconds since the first row's midnight, from each row's date and time of day; NaN where either
/// is missing. An error gives the row at fault, and why.
pub(super) fn elapsed(dates: &[Option<Readings>], clocks: &[f64]) -> Result<Vec<f64>, (usize, &'static str)> {
    let read = |order: usize| -> Result<Vec<f64>, usize> {
        let mut first: Option<i32> = None;
        let row = |(row, (date, clock)): (usize, (&Option<Readings>, &f64))| {
            let Some(readings) = date else { return Ok(f64::NAN) };
            let day: i32 = readings[order].ok_or(row)?;
            Ok(f64::from(day - *first.get_or_insert(day)) * DAY + clock)
        };
        dates.iter().zip(clocks).enumerate().map(row).collect()
    };
    let is_unbroken = |times: &[f64]| !times.windows(2).any(|pair| (pair[1] - pair[0]).abs() > 7.0 * DAY);
    match (read(0), read(1)) {
        (Err(first), Err(second)) => {
            Err((first.max(second), "has day and month in another order than the lines before it"))
        }
        (Ok(times), Err(_)) | (Err(_), Ok(times)) => Ok(times),
        (Ok(day_first), Ok(month_first)) => {
            match day_first.iter().zip(&month_first).position(|(first, second)| (first - second).abs() > 0.0)
            {
                None => Ok(day_first),
                // A log does not skip a month at midnight.
                Some(_) if is_unbroken(&day_first) != is_unbroken(&month_first) => {
                    Ok(if is_unbroken(&day_first) { day_first } else { month_first })
                }
                Some(row) => Err((row, "could have the day or the month first: write dates as 2026-12-18")),
            }
        }
    }
}
