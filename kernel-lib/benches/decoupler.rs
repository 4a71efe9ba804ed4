//! How the time for one sample of a digital decoupler grows with the number of loops.

use muffle::Result;
use muffle::numeric::significant;
use muffle::prelude::*;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Second-order channels with delays like the reactor's, and weak coupling.
fn plant(size: usize) -> Result<TransferMatrix> {
    let channel = |row: usize, column: usize| {
        let (gain, delay) =
            if row == column { (0.04, 10) } else { (0.02 / size as f64, 12 + (7 * row + 3 * column) % 40) };
        TransferFunction::discrete(&[gain, 0.0], &[1.0, -1.2, 0.24 - 0.0001 * (row + column) as f64], 1.0)?
            .with_delay(delay as f64)
    };
    TransferMatrix::new(
        (0..size).map(|row| (0..size).map(|column| channel(row, column)).collect()).collect::<Result<_>>()?,
    )
}

/// The best of five rounds, in microseconds a sample.
fn microseconds(decoupler: &DigitalDecoupler, size: usize) -> Result<f64> {
    let (mut running, commands, mut best) = (decoupler.start()?, vec![1.0; size], f64::INFINITY);
    for _ in 0..5 {
        let (start, mut samples) = (Instant::now(), 0.0);
        while start.elapsed() < Duration::from_millis(100) {
            (0..20).try_for_each(|_| running.step(black_box(&commands)).map(drop))?;
            samples += 20.0;
        }
        best = best.min(1e6 * start.elapsed().as_secs_f64() / samples);
    }
    Ok(best)
}

fn main() -> Result<()> {
    let mut table =
        Table::new("Microseconds a sample", &["Loops", "Direct", "Direct / r²", "Columns", "Chains"]);
    for size in [2, 3, 4, 6, 10, 15, 20] {
        let plant: TransferMatrix = plant(size)?;
        let time = |method: DigitalMethod| {
            DigitalDecoupler::new(&plant, method).and_then(|decoupler| microseconds(&decoupler, size))
        };
        let direct: f64 = time(DigitalMethod::Direct)?;
        let times = [
            Some(direct),
            Some(direct / (size * size) as f64),
            Some(time(DigitalMethod::Columns)?),
            time(DigitalMethod::Chains).ok(),
        ];
        table = table.text_row(
            [size.to_string()]
                .into_iter()
                .chain(times.map(|time| time.map_or("refused".to_owned(), |time| significant(time, 2))))
                .collect(),
        );
    }
    println!("{table}");
    Ok(())
}
