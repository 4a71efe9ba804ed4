//! Describing a plant as stores of heat and the links between them.

use super::{Balance, Exchange, position};
use crate::error::{Result, require, same_length};
use crate::model::{StateSpace, Time, TransferFunction};
use crate::numeric::Dense;
use serde::{Deserialize, Serialize};

/// A store, or without a capacity a boundary.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Node {
    pub name: String,
    pub capacity: Option<f64>,
    pub temperature: f64,
}

/// Carries `conductance·(T₁ − T₂) + radiation·(T₁⁴ − T₂⁴)`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Link {
    pub ends: [String; 2],
    pub conductance: f64,
    pub radiation: f64,
}

/// Named stores of heat, each at one temperature, joined by conduction and radiation. With
/// radiation this is the zonal method. Lists of temperatures follow the order of the stores.
///
/// ```
/// use muffle::prelude::*;
/// let oven = HeatNetwork::new()
///     .store("oven", 5000.0, 293.0)
///     .boundary("room", 293.0)
///     .link("oven", "room", 2.0)
///     .heater("oven", 400.0);
/// assert!((oven.steady_state()?.temperature("oven")? - 493.0).abs() < 1e-6);
/// # Ok::<(), muffle::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[must_use = "each method returns a changed copy"]
pub struct HeatNetwork {
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
    pub(super) heaters: Vec<(String, f64)>,
    pub(super) growths: Vec<(String, f64)>,
}

impl HeatNetwork {
    /// An empty network.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a store with a capacity in J/K and a starting temperature, or replaces the node of that name.
    pub fn store(&self, name: &str, capacity: f64, temperature: f64) -> Self {
        self.with_node(Node { name: name.to_owned(), capacity: Some(capacity), temperature })
    }

    /// Adds a node whose temperature is held, or replaces the node of that name.
    pub fn boundary(&self, name: &str, temperature: f64) -> Self {
        self.with_node(Node { name: name.to_owned(), capacity: None, temperature })
    }

    /// Joins two nodes by a conductance in W/K, the reciprocal of a resistance.
    pub fn link(&self, first: &str, second: &str, conductance: f64) -> Self {
        self.with_link(first, second, conductance, 0.0)
    }

    /// Lets two nodes exchange `coefficient·(T₁⁴ − T₂⁴)` watts.
    pub fn radiation(&self, first: &str, second: &str, coefficient: f64) -> Self {
        self.with_link(first, second, 0.0, coefficient)
    }

    /// Adds the radiation between all zones of an enclosure, which must be nodes by the same names.
    pub fn radiating(&self, exchange: &Exchange) -> Self {
        let mut network: Self = self.clone();
        for (index, (first, row)) in exchange.names.iter().zip(exchange.coefficients.rows()).enumerate() {
            for (second, coefficient) in exchange.names.iter().zip(row).take(index) {
                network = network.radiation(first, second, coefficient);
            }
        }
        network
    }

    /// Sets the power, in watts, of a store's heater.
    pub fn heater(&self, store: &str, power: f64) -> Self {
        Self { heaters: with_entry(&self.heaters, store, power), ..self.clone() }
    }

    /// Lets a store's capacity grow by this share of its value at 0 °C with every kelvin.
    pub fn capacity_growth(&self, store: &str, share: f64) -> Self {
        Self { growths: with_entry(&self.growths, store, share), ..self.clone() }
    }

    /// The same network with its stores at these temperatures.
    pub fn starting_at(&self, temperatures: &[f64]) -> Result<Self> {
        same_length("the stores and their temperatures", Balance::new(self)?.start(), temperatures)?;
        let mut network: Self = self.clone();
        let stores = network.nodes.iter_mut().filter(|node| node.capacity.is_some());
        stores.zip(temperatures).for_each(|(node, &temperature)| node.temperature = temperature);
        Balance::new(&network).map(|_| network)
    }

    /// How fast each store warms at its present temperature, in K/s.
    pub fn rates(&self) -> Result<Vec<f64>> {
        Balance::new(self).map(|balance| balance.rates(balance.start()))
    }

    /// The model for small changes about the present temperatures; exact without radiation and
    /// growing capacities. The inputs are the heaters, then the boundaries; the outputs are the stores.
    pub fn state_space(&self) -> Result<StateSpace> {
        let balance = Balance::new(self)?;
        let (stores, heaters) = (balance.stores(), self.heaters.len());
        let inputs: usize = heaters + balance.names.len() - stores;
        require!(inputs > 0, Input, "the network has no input: add a heater or a boundary");
        let slopes: Dense = balance.slopes(&balance.temperatures);
        let capacity = |store: usize| balance.capacity(store, balance.temperatures[store]);
        let (rates, growths) = (balance.rates(balance.start()), &balance.growths);
        let a = Dense::from_fn(stores, stores, |row, column| {
            let swelling: f64 =
                if row == column { rates[row] * growths[row] * balance.capacities[row] } else { 0.0 };
            (slopes[(row, column)] - swelling) / capacity(row)
        });
        let b = Dense::from_fn(stores, inputs, |row, input| match self.heaters.get(input) {
            Some(heater) => f64::from(heater.0 == balance.names[row]) / capacity(row),
            None => slopes[(row, stores + input - heaters)] / capacity(row),
        });
        let (c, d) = (Dense::identity(stores, stores), Dense::zeros(stores, inputs));
        Ok(StateSpace::from_dense(a, b, c, d, Time::Continuous))
    }

    /// One channel of [`state_space`](Self::state_space): to a store's temperature, from the heater
    /// of the store `input` or from the boundary of that name.
    pub fn channel(&self, output: &str, input: &str) -> Result<TransferFunction> {
        let balance = Balance::new(self)?;
        let (stores, boundaries) = balance.names.split_at(balance.stores());
        let inputs: Vec<String> =
            self.heaters.iter().map(|heater| &heater.0).chain(boundaries).cloned().collect();
        self.state_space()?
            .channel(position(stores, output, "store")?, position(&inputs, input, "heater or boundary")?)?
            .transfer_function()
    }

    fn with_node(&self, node: Node) -> Self {
        let mut network: Self = self.clone();
        match network.nodes.iter_mut().find(|old| old.name == node.name) {
            Some(old) => *old = node,
            None => network.nodes.push(node),
        }
        network
    }

    fn with_link(&self, first: &str, second: &str, conductance: f64, radiation: f64) -> Self {
        let mut network: Self = self.clone();
        network.links.push(Link { ends: [first, second].map(str::to_owned), conductance, radiation });
        network
    }
}

fn with_entry(entries: &[(String, f64)], name: &str, value: f64) -> Vec<(String, f64)> {
    let mut entries: Vec<(String, f64)> = entries.to_vec();
    match entries.iter_mut().find(|entry| entry.0 == name) {
        Some(entry) => entry.1 = value,
        None => entries.push((name.to_owned(), value)),
    }
    entries
}
