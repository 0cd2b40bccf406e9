"""The driver, samples and builders that tests and benchmarks share."""
