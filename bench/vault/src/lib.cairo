pub mod token;
pub mod vault;
