//! OCR, the online correlated rental of Delong, Farhadi, Niazadeh and Sivan.

mod ledger;
mod policy;
mod rental;
mod selector;
mod snapshot;
#[cfg(test)]
mod tests;

pub(super) use self::rental::Ocr;
