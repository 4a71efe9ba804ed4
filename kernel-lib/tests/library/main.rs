//! Tests of the library through its public interface. Expected values come from closed forms,
//! publications, or the independent tools named beside them.

mod analysis;
mod cascade;
mod conduction;
mod dead_time;
mod decouple;
mod digital_decoupler;
mod discrete_identification;
mod display;
mod estimate;
mod field_data;
mod furnace;
mod hard_cases;
mod heat_networks;
mod identify;
mod lab;
mod ledger;
mod models;
mod optimal;
mod properties;
mod radiation;
mod realise;
mod records;
mod reduce;
mod regulation;
mod robust;
mod scheduling;
mod simulate;
mod support;
mod tune;
mod typical_tests;
