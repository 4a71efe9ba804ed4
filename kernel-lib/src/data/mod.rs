//! Reading measurements, and reading and writing stored files.

mod cell;
mod column;
mod date;
mod decode;
mod delimited;
mod files;
mod model_file;
mod record;
mod rows;
mod workbook;

pub use decode::read_text;
pub use files::write_atomically;
pub use model_file::{Content, ModelFile};
pub use record::Record;
pub use rows::read_rows;

pub(crate) use decode::{decode, read_bytes};
pub(crate) use files::parse_versioned;
