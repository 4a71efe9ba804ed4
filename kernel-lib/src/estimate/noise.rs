//! Imitating a sensor, to try an estimator on a plant whose truth is known.

use crate::analysis::Response;
use crate::error::{Result, non_negative};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

impl Response {
    /// The signal with normal noise on every value. The same seed gives the same noise.
    pub fn with_noise(&self, standard_deviation: f64, seed: u64) -> Result<Self> {
        non_negative("the noise", standard_deviation)?;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let noisy = |value: &f64| value + standard_deviation * random.sample::<f64, _>(StandardNormal);
        Ok(Self { times: self.times.clone(), values: self.values.iter().map(noisy).collect() })
    }
}
