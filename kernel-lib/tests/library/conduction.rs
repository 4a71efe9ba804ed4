//! Series solutions and finite differences. Values without a closed form were computed with SciPy.

use crate::support::*;
use muffle::Result;
use muffle::prelude::*;
use std::f64::consts::PI;

fn sine_rod(intervals: usize) -> Rod {
    let start: Vec<f64> = linspace(0.0, PI, intervals + 1).into_iter().map(f64::sin).collect();
    Rod::new(&start, End::Held, End::Held)
}

fn sine_sheet(intervals: usize) -> Sheet {
    let sine = |node: usize| (PI * node as f64 / intervals as f64).sin();
    Sheet::new(intervals + 1, intervals + 1, |row, column| sine(row) * sine(column)).unwrap()
}

fn plate(intervals: usize) -> Rod {
    Rod::new(
        &vec![1.0; intervals + 1],
        End::Insulated,
        End::Convective { biot: 1.0 / intervals as f64, fluid: 0.0 },
    )
}

/// The power of the step by which an error falls, from `count` steps or intervals to twice as many.
fn order(count: usize, error: impl Fn(usize) -> Result<f64>) -> f64 {
    (error(count).unwrap() / error(2 * count).unwrap()).abs().log2()
}

#[test]
fn the_series_give_the_tabulated_values() -> Result<()> {
    let all = |heating: muffle::thermal::Heating| {
        [heating.first_root, heating.centre, heating.surface, heating.mean, heating.thin]
    };
    as_printed(&all(Geometry::Plate.heating(1.0, 0.5)?), "0.860334 0.772526 0.504522 0.681105 0.606531");
    as_printed(&all(Geometry::Plate.heating(0.1, 5.0)?), "0.311053 0.626377 0.596318 0.616325 0.606531");
    as_printed(&all(Geometry::Cylinder.heating(1.0, 0.5)?)[..3], "1.255784 0.548586 0.352786");
    near(Geometry::Sphere.heating(1.0, 0.5)?.first_root, 0.5 * PI, 1e-12);
    // Early on a plate is a half-space, whose surface keeps exp(β²)·erfc(β) for β = Bi·√Fo = 1.
    as_printed(&[Geometry::Plate.heating(100.0, 1e-4)?.surface], "0.427584");
    refused(Geometry::Plate.heating(0.0, 1.0), "Biot");
    Ok(())
}

#[test]
fn every_series_starts_at_one_and_has_the_thin_limit() -> Result<()> {
    let mut random = Random::new(2);
    for geometry in [Geometry::Plate, Geometry::Cylinder, Geometry::Sphere] {
        for _ in 0..20 {
            near(geometry.heating(10.0_f64.powf(random.between(-6.0, 6.0)), 1e-3)?.centre, 1.0, 1e-9);
        }
        let thin = geometry.heating(1e-6, 3e5)?;
        near(thin.mean, thin.thin, 1e-6);
    }
    Ok(())
}

#[test]
fn a_body_in_layers_converges_to_its_series_at_second_order() -> Result<()> {
    near(textbook::BILLET.biot(300.0)?, 1.0, 1e-14);
    near(textbook::BILLET.fourier(845.0)?, 0.5, 1e-14);
    for geometry in [Geometry::Plate, Geometry::Cylinder, Geometry::Sphere] {
        let body = Body { geometry, ..textbook::BILLET };
        let error = |gaps: usize| {
            let network =
                body.network(gaps + 1, 301.0)?.boundary("fluid", 300.0).link("fluid", "surface", 300.0);
            Ok(network.run(&[845.0])?.temperature("surface")?.values[0]
                - 300.0
                - body.heating(300.0, 845.0)?.surface)
        };
        near(order(10, error), 2.0, 0.05);
    }
    Ok(())
}

#[test]
fn the_schemes_give_the_recomputed_values() -> Result<()> {
    let middle = |scheme: Scheme| sine_rod(10).march(scheme, 0.4, 25).unwrap().temperatures[5];
    as_printed(&[middle(Scheme::Explicit), middle(Scheme::Implicit)], "0.368414 0.382819");
    as_printed(&[sine_rod(1000).march(Scheme::CrankNicolson, 100.0, 1000)?.temperatures[500]], "0.372708");
    as_printed(&[Scheme::Explicit.worst_growth(0.6, 10)?], "1.341268");
    as_printed(&[sine_sheet(10).alternating(1.0, 10)?.temperatures[(5, 5)]], "0.140956");
    let heated: Vec<f64> = plate(20).march(Scheme::Explicit, 0.25, 800)?.temperatures;
    as_printed(&[heated[0], heated[20]], "0.772516 0.504452");
    // At one half, each node becomes the mean of its neighbours.
    assert_eq!(
        Rod::new(&[0.0, 7.0, 4.0], End::Held, End::Held).march(Scheme::Explicit, 0.5, 1)?.temperatures[1],
        2.0
    );
    Ok(())
}

#[test]
fn each_scheme_has_its_order_in_time() {
    // On ten intervals the sine decays at exactly this rate, so only the time step errs.
    let rate: f64 = 400.0 * (0.05 * PI).sin().powi(2);
    for (scheme, expected) in [(Scheme::Explicit, 1.0), (Scheme::Implicit, 1.0), (Scheme::CrankNicolson, 2.0)]
    {
        let error = |steps: usize| {
            Ok(sine_rod(10).march(scheme, 10.0 / steps as f64, steps)?.temperatures[5] - (-0.1 * rate).exp())
        };
        near(order(100, error), expected, 0.02);
    }
    let error = |sheet: Sheet| sheet.temperatures[(5, 5)] - (-0.2 * rate).exp();
    near(order(100, |steps| sine_sheet(10).explicit(10.0 / steps as f64, steps).map(error)), 1.0, 0.02);
    near(order(20, |steps| sine_sheet(10).alternating(10.0 / steps as f64, steps).map(error)), 2.0, 0.02);
}

#[test]
fn each_scheme_is_of_second_order_in_space() -> Result<()> {
    let exact: f64 = Geometry::Plate.heating(1.0, 0.5)?.surface;
    for scheme in [Scheme::Explicit, Scheme::Implicit, Scheme::CrankNicolson] {
        let error = |count: usize| {
            Ok(plate(count).march(scheme, 0.25, 2 * count * count)?.temperatures[count] - exact)
        };
        near(order(20, error), 2.0, 0.02);
    }
    let exact: f64 = (-0.2 * PI * PI).exp();
    as_printed(&[exact], "0.138911");
    for march in [Sheet::explicit, Sheet::alternating] {
        let error = |count: usize| {
            Ok(march(&sine_sheet(count), 0.25, 2 * count * count / 5)?.temperatures[(count / 2, count / 2)]
                - exact)
        };
        near(order(20, error), 2.0, 0.02);
    }
    Ok(())
}

#[test]
fn an_insulated_rod_keeps_its_heat_and_a_sheet_its_steady_field() -> Result<()> {
    let mut random = Random::new(3);
    let heat = |rod: &Rod| rod.temperatures.windows(2).map(|pair| pair[0] + pair[1]).sum::<f64>();
    for (scheme, fourier) in [(Scheme::Explicit, 0.5), (Scheme::Implicit, 40.0), (Scheme::CrankNicolson, 7.0)]
    {
        let start: Vec<f64> = (0..random.count(3, 30)).map(|_| random.between(0.0, 900.0)).collect();
        let rod = Rod::new(&start, End::Insulated, End::Insulated);
        near_relative(heat(&rod.march(scheme, fourier, 50)?), heat(&rod), 1e-12);
    }
    // x² − y² is steady on the grid too, and this grid is not square.
    let steady = |row: usize, column: usize| (row * row) as f64 - (column * column) as f64;
    let sheet =
        Sheet::new(5, 8, |row, column| if (row, column) == (2, 3) { 99.0 } else { steady(row, column) })?;
    for settled in [sheet.explicit(0.2, 300)?, sheet.alternating(1.0, 100)?] {
        near(settled.temperatures[(2, 3)], -5.0, 1e-10);
    }
    Ok(())
}

#[test]
fn an_unstable_step_is_refused() {
    refused(sine_rod(10).march(Scheme::Explicit, 0.6, 1), "at or below 0.5");
    refused(plate(4).march(Scheme::Explicit, 0.45, 1), "at or below 0.4");
    refused(sine_sheet(10).explicit(0.26, 1), "at or below 0.25");
    refused(sine_rod(10).march(Scheme::Implicit, f64::NAN, 1), "Fourier");
    refused(sine_rod(10).march(Scheme::Implicit, 1.0, usize::MAX), "too many");
    refused(Sheet::new(2, 5, |_, _| 0.0), "3×3");
}
