"""From an instrument's bytes to samples, one module a protocol. Each has `samples(link)`."""
