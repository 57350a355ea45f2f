"""The other solvers, each behind a function from an instance to a checked `Run`."""
