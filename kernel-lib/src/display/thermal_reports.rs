//! The tables of heat models, estimates and optimal plans.

use super::number::number;
use super::reports::with_interval;
use super::{Table, shown_as_table};
use crate::estimate::{Diagnosis, Estimates, KalmanFilter, Regression};
use crate::identify::SineTest;
use crate::numeric::{Matrix, bounds, significant};
use crate::optimal::{Allocation, FiringPlan, Optimum, Plan, Trip};
use crate::thermal::{
    Exchange, HeatNetwork, HeatRun, Heating, Sampled, SteadyState, ViewFactors, ZERO_CELSIUS,
};

shown_as_table!(
    HeatNetwork,
    HeatRun,
    SteadyState,
    Heating,
    Sampled,
    ViewFactors,
    Exchange,
    SineTest,
    KalmanFilter,
    Estimates,
    Diagnosis,
    Regression,
    Optimum,
    Plan,
    Trip,
    Allocation,
    FiringPlan
);

/// A row for each label, with a value from each column.
fn by_columns(title: &str, header: &[&str], labels: &[String], columns: &[&[f64]]) -> Table {
    let row = |(index, label): (usize, &String)| {
        let values = columns.iter().filter_map(|column| column.get(index).copied().map(number));
        [label.clone()].into_iter().chain(values).collect()
    };
    Table::new(title, header).rows(labels.iter().enumerate().map(row))
}

fn counted(count: usize) -> Vec<String> {
    (1..=count).map(|index| index.to_string()).collect()
}

fn between_zones(title: &str, names: &[String], shares: &Matrix) -> Table {
    let header: Vec<&str> = ["From, to"].into_iter().chain(names.iter().map(String::as_str)).collect();
    let row = |(name, row): (&String, Vec<f64>)| {
        [name.clone()].into_iter().chain(row.iter().map(|share| format!("{share:.4}"))).collect()
    };
    Table::new(title, &header).rows(names.iter().zip(shares.rows()).map(row))
}

fn lasts(signals: &[Vec<f64>]) -> Vec<f64> {
    signals.iter().filter_map(|signal| signal.last().copied()).collect()
}

fn celsius(temperatures: &[f64]) -> Vec<f64> {
    temperatures.iter().map(|temperature| temperature - ZERO_CELSIUS).collect()
}

impl HeatNetwork {
    /// One row for each store, or what is wrong with the network.
    pub fn table(&self) -> Table {
        match crate::thermal::Balance::new(self) {
            Ok(balance) => by_columns(
                "Heat network",
                &["Store", "Capacity, J/K", "Temperature, °C", "Heater, W"],
                &balance.names[..balance.stores()],
                &[&balance.capacities, &celsius(balance.start()), &balance.powers],
            ),
            Err(cause) => Table::new("Heat network", &[]).entry("Not usable", cause.to_string()),
        }
    }
}

impl HeatRun {
    /// Every node at the last time.
    pub fn table(&self) -> Table {
        let columns: [&[f64]; 2] = [&celsius(&lasts(&self.temperatures)), &lasts(&self.heats)];
        by_columns(
            "At the end of the run",
            &["Node", "Temperature, °C", "Heat taken up, J"],
            &self.names,
            &columns,
        )
    }
}

impl SteadyState {
    /// One row for each node.
    pub fn table(&self) -> Table {
        let inflows: Vec<f64> =
            self.inflows.iter().map(|inflow| (inflow * 1e3).round() / 1e3 + 0.0).collect();
        let title = format!("Steady state after {} sweeps", self.sweeps());
        by_columns(
            &title,
            &["Node", "Temperature, °C", "Net inflow, W"],
            &self.names,
            &[&celsius(&self.temperatures), &inflows],
        )
    }
}

impl Heating {
    /// The shares that are left.
    pub fn table(&self) -> Table {
        Table::new("Share of the first difference that is left", &[])
            .row("Centre", &[self.centre])
            .row("Mean", &[self.mean])
            .row("Surface", &[self.surface])
            .row("If the body were thin", &[self.thin])
    }
}

impl Sampled {
    /// The estimate and its error.
    pub fn table(&self) -> Table {
        Table::new("Monte Carlo estimate", &[])
            .row("Value", &[self.value])
            .row("Standard error", &[self.standard_error])
    }
}

impl ViewFactors {
    /// The factors, and their largest standard error.
    pub fn table(&self) -> Table {
        let error: f64 = self.standard_errors.0.iter().copied().fold(0.0, f64::max);
        between_zones("View factors", &self.names, &self.factors)
            .notes((error > 0.0).then(|| format!("The largest standard error is {}.", significant(error, 2))))
    }
}

impl Exchange {
    /// Where each zone's emission ends.
    pub fn table(&self) -> Table {
        between_zones("Shares absorbed, after all reflections", &self.names, &self.absorbed)
    }
}

impl SineTest {
    /// The measured point.
    pub fn table(&self) -> Table {
        Table::new("Sine test", &[])
            .row("Frequency", &[self.frequency])
            .row("Magnitude", &[self.magnitude])
            .row("Phase, degrees", &[self.phase.to_degrees()])
    }
}

impl KalmanFilter {
    /// One row for each state.
    pub fn table(&self) -> Table {
        let header: [&str; 3] = ["State", "Estimate", "Standard deviation"];
        by_columns(
            "Kalman filter",
            &header,
            &counted(self.estimate.len()),
            &[&self.estimate, &self.deviations()],
        )
    }
}

impl Estimates {
    /// Every store after the last reading.
    pub fn table(&self) -> Table {
        let (estimate, deviations) = self
            .filters
            .last()
            .map(|filter| (celsius(&filter.estimate), filter.deviations()))
            .unwrap_or_default();
        let header: [&str; 3] = ["Store", "Estimate, °C", "Standard deviation, K"];
        by_columns("After the last reading", &header, &self.names, &[&estimate, &deviations])
    }
}

impl Diagnosis {
    /// The residuals, under the verdict.
    pub fn table(&self) -> Table {
        let title: String = match self.suspects().as_slice() {
            [] => "Every balance closes within the noise".to_owned(),
            suspects => format!("Out of balance: {}", suspects.join(", ")),
        };
        by_columns(
            &title,
            &["Store", "Residual, W", "Noise, W"],
            &self.names,
            &[&self.residuals, &self.deviations],
        )
    }
}

impl Regression {
    /// The parameters with their 95 % intervals.
    pub fn table(&self) -> Table {
        let rows = self.parameters.iter().zip(&self.uncertainties).zip(1..);
        Table::new("Least squares", &[])
            .rows(rows.map(|((&value, &width), index)| {
                vec![format!("Parameter {index}"), with_interval(value, Some(width))]
            }))
            .row("Sum of squares", &[self.squares])
            .row("Scatter of one measurement", &[self.deviation])
    }
}

impl Optimum {
    /// The variables, under the cost.
    pub fn table(&self) -> Table {
        let title = format!("The least cost is {}", number(self.cost));
        by_columns(&title, &["Variable", "Value"], &counted(self.values.len()), &[&self.values])
    }
}

impl Plan {
    /// Its duration, fuel and last outputs.
    pub fn table(&self) -> Table {
        let ends = lasts(&self.outputs).into_iter().zip(1..);
        Table::new("Plan", &[])
            .row("Duration", &[self.duration()])
            .row("Integral of the inputs", &[self.fuel()])
            .rows(ends.map(|(value, index)| vec![format!("Output {index} at the end"), number(value)]))
    }
}

impl Trip {
    /// One row for each phase.
    pub fn table(&self) -> Table {
        let phases: &[&str] =
            if self.inputs.len() == 3 { &["Drive", "Cruise", "Brake"] } else { &["Drive", "Brake"] };
        let (labels, ends): (Vec<String>, Vec<f64>) = phases
            .iter()
            .map(|&phase| phase.to_owned())
            .zip(self.switches.iter().copied().chain([self.arrival]))
            .unzip();
        by_columns(
            "The fastest trip",
            &["Phase", "Input", "Until", "Distance"],
            &labels,
            &[&self.inputs, &ends, &self.distances],
        )
    }
}

impl Allocation {
    /// One row for each zone.
    pub fn table(&self) -> Table {
        let [cost, spread, price] = [self.cost, self.spread, self.spread_price].map(number);
        by_columns("The cheapest flows", &["Zone", "Flow", "Change"], &counted(self.flows.len()), &[&self.flows, &self.changes])
            .note(&format!("The cost changes by {cost}. The spread is {spread} K; each kelvin more would change the cost by {price}."))
    }
}

impl FiringPlan {
    /// When it arrives, and how hard it drives each input.
    pub fn table(&self) -> Table {
        let peaks = self.plan.inputs.iter().map(|input| bounds(input.iter().copied()).1).zip(1..);
        Table::new(&format!("The fastest firing to {}", number(self.soak)), &[])
            .row("Arrival", &[self.arrival])
            .rows(peaks.map(|(peak, index)| vec![format!("Highest input {index}"), number(peak)]))
    }
}
