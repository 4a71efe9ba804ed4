//! The code of a PID controller.

use super::Precision;
use super::routine::{Routine, Slot, Statement};
use crate::error::{Result, finite, positive, require};
use crate::model::Pid;
use crate::numeric::significant;

impl Routine {
    /// A PID on the error with backward differences, exactly as a simulation runs it. With `limits`,
    /// the output is clamped and the integral is protected by back-calculation.
    pub fn of_pid(
        pid: Pid,
        sample_time: f64,
        limits: Option<(f64, f64)>,
        precision: Precision,
    ) -> Result<Self> {
        pid.validate()?;
        positive("the sample time", sample_time)?;
        let [kp, ki, kd, filter_time] =
            [pid.kp, pid.ki, pid.kd, pid.filter_time].map(|value| significant(value, 9));
        let description =
            format!("A PID in parallel form: kp = {kp}, ki = {ki}, kd = {kd}, filter time {filter_time}.");
        let mut routine = Self::new(
            description,
            sample_time,
            precision,
            vec!["set_point".to_owned(), "measurement".to_owned()],
            vec!["command".to_owned()],
        );
        let times = |routine: &mut Self, name: &str, weight: f64, source: Slot| -> Result<(f64, Slot)> {
            let (entered, scale) = precision.entered_together(&[weight])?;
            require!(
                (entered[0] * scale - weight).abs() <= 0.05 * weight.abs(),
                Undefined,
                "the {name} coefficient {weight} is lost in {precision}: use more digits or a longer sample time"
            );
            Ok((entered[0], routine.scaled(scale, source)))
        };
        let error: Slot = routine.sum([(1.0, Slot::Input(0)), (-1.0, Slot::Input(1))]);
        let mut terms: Vec<(f64, Slot)> = vec![times(&mut routine, "proportional", pid.kp, error)?];
        let integral: Option<Slot> = routine.states(usize::from(pid.ki != 0.0)).pop();
        if let Some(integral) = integral {
            let increment = times(&mut routine, "integral", pid.ki * sample_time, error)?;
            routine.assign(integral, [(1.0, integral), increment]);
            terms.push((1.0, integral));
        }
        if let [derivative, previous] = routine.states(if pid.kd == 0.0 { 0 } else { 2 })[..] {
            let (change, span) =
                (routine.sum([(1.0, error), (-1.0, previous)]), pid.filter_time + sample_time);
            let (memory, kick) = (
                precision.entered(pid.filter_time / span)?,
                times(&mut routine, "derivative", pid.kd / span, change)?,
            );
            require!(
                precision.stored(memory) < 1.0,
                Undefined,
                "the derivative filter is unstable in {precision}: shorten it, or use a longer sample time"
            );
            routine.assign(derivative, [(memory, derivative), kick]);
            routine.assign(previous, [(1.0, error)]);
            terms.push((1.0, derivative));
        }
        let wanted: Slot = routine.sum(terms);
        routine.assign(Slot::Output(0), [(1.0, wanted)]);
        if let Some((low, high)) = limits {
            finite("the limits", &[precision.stored(low), precision.stored(high)])?;
            require!(low < high, Input, "the lower limit {low} must lie below the upper limit {high}");
            routine.statements.push(Statement::Clamp(Slot::Output(0), low, high));
            if let Some(integral) = integral {
                let cut: Slot = routine.sum([(1.0, Slot::Output(0)), (-1.0, wanted)]);
                let correction = times(&mut routine, "anti-windup", pid.tracking_share(sample_time), cut)?;
                routine.assign(integral, [(1.0, integral), correction]);
            }
        }
        Ok(routine)
    }
}
