//! The readers: an ordinary file gives what a clean one gives, and a doubtful one gives a message.

#[path = "../common/mod.rs"]
mod common;
mod reading;

mod doubts;
mod exports;
mod fleets;
mod graphs;
mod json;
mod literals;
mod maps;
mod points;
mod rules;
mod saved;
mod stops;
mod tables;
mod tours;
mod tsplib;
