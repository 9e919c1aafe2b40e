//! OCR, the online correlated rental of Delong, Farhadi, Niazadeh and Sivan.

mod index;
mod ledger;
mod policy;
mod proposal;
mod rental;
mod scores;
mod selector;
mod snapshot;
#[cfg(test)]
mod tests;
mod unit;
mod units;

pub(super) use self::rental::Ocr;
