"""Runs libatsp beside its peers. The protocol is in docs/benchmarks.md."""
