//! The words that the writer and the reader must agree on.

use crate::Metric;
use crate::model::instance::Rounding;

pub(super) const FORMAT: &str = "atsp instance";
pub(super) const VERSION: usize = 1;

pub(super) const METRICS: [(&str, Metric); 4] = [
    ("euclidean", Metric::Euclidean),
    ("manhattan", Metric::Manhattan),
    ("chebyshev", Metric::Chebyshev),
    ("great_circle", Metric::GreatCircle),
];

pub(super) const ROUNDINGS: [(&str, Rounding); 5] = [
    ("none", Rounding::None),
    ("nearest", Rounding::Nearest),
    ("up", Rounding::Up),
    ("att", Rounding::PseudoEuclidean),
    ("geo", Rounding::Geographic),
];
