//! Tests of the library through its public interface. Expected values come from closed forms,
//! publications, or the independent tools named beside them.

mod analysis;
mod cascade;
mod dead_time;
mod decouple;
mod digital_decoupler;
mod discrete_identification;
mod display;
mod field_data;
mod furnace;
mod hard_cases;
mod identify;
mod lab;
mod ledger;
mod models;
mod properties;
mod realise;
mod records;
mod reduce;
mod regulation;
mod robust;
mod simulate;
mod support;
mod tune;
