//! Edge assembly crossover.
