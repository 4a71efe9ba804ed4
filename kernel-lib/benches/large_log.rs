//! Reading and fitting a long log.

use muffle::prelude::*;
use std::io::Write;
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for rows in [100_000, 1_000_000] {
        let file = tempfile::NamedTempFile::new()?;
        let mut writer = std::io::BufWriter::new(file.as_file());
        writeln!(writer, "time,power,temperature")?;
        for row in 0..rows {
            let share: f64 = f64::from(row) / f64::from(rows);
            let temperature: f64 = 25.0
                + 400.0 * (1.0 - (-(share - 0.06).max(0.0) / 0.15).exp())
                + 0.3 * f64::from(row).powi(2).sin();
            writeln!(writer, "{row},{},{temperature:.2}", if share < 0.05 { 0 } else { 40 })?;
        }
        writer.flush()?;
        let started = Instant::now();
        let fit: Fit =
            StepTest::from_record(&Record::read(file.path())?, &Selection::default())?.fit_first_order()?;
        println!("{rows} rows: {:.2} s, gain {:.3}", started.elapsed().as_secs_f64(), fit.gain);
    }
    // Only Linux keeps this file.
    let status: String = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .filter_map(|line| line.strip_prefix("VmHWM:"))
        .for_each(|peak| println!("Peak memory: {}", peak.trim()));
    Ok(())
}
