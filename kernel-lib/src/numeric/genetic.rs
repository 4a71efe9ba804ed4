//! A seeded genetic algorithm on the unit cube, to find where a local search should start.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

const POPULATION: usize = 40;
const ELITE: usize = 2;
const MUTATION_CHANCE: f64 = 0.15;

/// The best point after `generations`. `report` gets each generation's number and best cost.
/// Costs are computed on all cores, but all randomness is drawn in order, so the seed decides.
pub(crate) fn evolve(
    cost: &(dyn Fn(&[f64]) -> f64 + Sync),
    dimensions: usize,
    generations: usize,
    seed: u64,
    report: &mut dyn FnMut(usize, f64),
) -> Vec<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut ranked: Vec<(f64, Vec<f64>)> = Vec::new();
    let mut children: Vec<Vec<f64>> =
        (0..POPULATION).map(|_| (0..dimensions).map(|_| random.random()).collect()).collect();
    for generation in 1..=generations.max(1) {
        ranked.truncate(ELITE);
        ranked.par_extend(children.into_par_iter().map(|child| (cost(&child), child)));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        report(generation, ranked[0].0);
        let mut breed = |_| {
            // Each parent wins a tournament of three. Genes blend, and may overshoot both parents.
            let [mother, father] = [(); 2]
                .map(|()| &ranked[(0..3).map(|_| random.random_range(0..ranked.len())).min().unwrap_or(0)].1);
            let gene = |(first, second): (&f64, &f64)| match random.random_bool(MUTATION_CHANCE) {
                true => random.random(),
                false => (first + random.random_range(-0.4..1.4) * (second - first)).clamp(0.0, 1.0),
            };
            mother.iter().zip(father).map(gene).collect()
        };
        children = (ELITE..POPULATION).map(&mut breed).collect();
    }
    ranked.swap_remove(0).1
}
