//! A network's equations, checked and numbered.

use super::network::Node;
use super::radiation::require_kelvin;
use super::{HeatNetwork, ZERO_CELSIUS};
use crate::error::{Result, error, finite, non_negative, positive, require};
use crate::numeric::Dense;

const MAX_STORES: usize = 200;

/// The heat balance of every node. The stores come first, then the boundaries.
pub(crate) struct Balance {
    pub names: Vec<String>,
    pub temperatures: Vec<f64>,
    /// Of the stores only, at 0 °C.
    pub capacities: Vec<f64>,
    pub growths: Vec<f64>,
    pub powers: Vec<f64>,
    /// For each node: the other end, conductance and radiation coefficient of its links.
    pub neighbours: Vec<Vec<(usize, f64, f64)>>,
}

/// Where a name stands in a list of things of one `kind`.
pub(crate) fn position(names: &[String], name: &str, kind: &str) -> Result<usize> {
    names
        .iter()
        .position(|known| known == name)
        .ok_or_else(|| error!(Input, "there is no {kind} named \"{name}\": choose from {}", names.join(", ")))
}

impl Balance {
    pub fn new(network: &HeatNetwork) -> Result<Self> {
        let mut nodes: Vec<&Node> = network.nodes.iter().collect();
        nodes.sort_by_key(|node| node.capacity.is_none());
        let capacities: Vec<f64> = nodes.iter().filter_map(|node| node.capacity).collect();
        let stores: usize = capacities.len();
        require!(
            (1..=MAX_STORES).contains(&stores),
            Input,
            "a network needs 1 to {MAX_STORES} stores, not {stores}"
        );
        for node in &nodes {
            require_kelvin(&format!("the temperature of \"{}\"", node.name), node.temperature)?;
            positive(&format!("the capacity of \"{}\"", node.name), node.capacity.unwrap_or(1.0))?;
        }
        let names: Vec<String> = nodes.iter().map(|node| node.name.clone()).collect();
        let (mut powers, mut growths) = (vec![0.0; names.len()], vec![0.0; stores]);
        for (name, power) in &network.heaters {
            finite("a heater's power", &[*power])?;
            powers[position(&names[..stores], name, "store")?] = *power;
        }
        for (name, growth) in &network.growths {
            require!(
                (0.0..1.0 / ZERO_CELSIUS).contains(growth),
                Input,
                "the capacity of \"{name}\" must grow by 0 to 0.0036 per kelvin, not {growth}"
            );
            growths[position(&names[..stores], name, "store")?] = *growth;
        }
        let mut neighbours: Vec<Vec<(usize, f64, f64)>> = vec![Vec::new(); names.len()];
        for link in &network.links {
            let [first, second] = &link.ends;
            require!(first != second, Input, "\"{first}\" is linked to itself");
            for strength in [link.conductance, link.radiation] {
                non_negative(&format!("the link from \"{first}\" to \"{second}\""), strength)?;
            }
            let (first, second) = (position(&names, first, "node")?, position(&names, second, "node")?);
            neighbours[first].push((second, link.conductance, link.radiation));
            neighbours[second].push((first, link.conductance, link.radiation));
        }
        let temperatures: Vec<f64> = nodes.iter().map(|node| node.temperature).collect();
        Ok(Self { names, temperatures, capacities, growths, powers, neighbours })
    }

    pub fn stores(&self) -> usize {
        self.capacities.len()
    }

    /// The stores' starting temperatures.
    pub fn start(&self) -> &[f64] {
        &self.temperatures[..self.stores()]
    }

    /// The stores' temperatures followed by the boundaries'.
    pub fn with_boundaries(&self, stores: &[f64]) -> Vec<f64> {
        [stores, &self.temperatures[self.stores()..]].concat()
    }

    pub fn capacity(&self, store: usize, temperature: f64) -> f64 {
        self.capacities[store] * (1.0 + self.growths[store] * (temperature - ZERO_CELSIUS))
    }

    /// The net watts into a node, given all temperatures.
    pub fn inflow(&self, node: usize, all: &[f64]) -> f64 {
        let flow = |&(other, conductance, radiation): &(usize, f64, f64)| {
            conductance * (all[other] - all[node]) + radiation * (all[other].powi(4) - all[node].powi(4))
        };
        self.powers[node] + self.neighbours[node].iter().map(flow).sum::<f64>()
    }

    /// By how many watts a node's inflow falls when it alone warms by a kelvin.
    pub fn stiffness(&self, node: usize, temperature: f64) -> f64 {
        self.neighbours[node].iter().map(|link| link.1 + 4.0 * link.2 * temperature.powi(3)).sum()
    }

    /// The derivative of each inflow by each temperature.
    pub fn slopes(&self, all: &[f64]) -> Dense {
        let mut slopes = Dense::zeros(all.len(), all.len());
        for (node, links) in self.neighbours.iter().enumerate() {
            slopes[(node, node)] = -self.stiffness(node, all[node]);
            for &(other, conductance, radiation) in links {
                slopes[(node, other)] += conductance + 4.0 * radiation * all[other].powi(3);
            }
        }
        slopes
    }

    /// How fast the stores warm at these temperatures.
    pub fn rates(&self, stores: &[f64]) -> Vec<f64> {
        let all: Vec<f64> = self.with_boundaries(stores);
        (0..self.stores()).map(|store| self.inflow(store, &all) / self.capacity(store, all[store])).collect()
    }
}
