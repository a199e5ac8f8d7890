"""The reliability methods. Each takes a `Job` and gives an `Estimate`."""
