//! Outside measurements, which are not part of the project. Set `MUFFLE_FIELD_DATA` to their folder
//! and run the ignored tests.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;
use std::path::PathBuf;

fn record(name: &str) -> Result<Record> {
    Record::read(
        PathBuf::from(std::env::var_os("MUFFLE_FIELD_DATA").expect("MUFFLE_FIELD_DATA names the folder"))
            .join(name),
    )
}

#[test]
#[ignore = "needs MUFFLE_FIELD_DATA"]
fn a_heater_board_fits_as_scipy_fits_it() -> Result<()> {
    for (output, expected) in [("T1", "0.7813 151.89 13.62 0.1811"), ("T2", "0.2586 292.43 69.37 0.1941")] {
        let selection = Selection { output: Some(output.to_owned()), ..Selection::default() };
        let fit = StepTest::from_record(&record("tclab_step_test.csv")?, &selection)?.fit_first_order()?;
        as_printed(&[fit.gain, fit.time_constant().unwrap(), fit.delay, fit.rmse], expected);
    }
    Ok(())
}
