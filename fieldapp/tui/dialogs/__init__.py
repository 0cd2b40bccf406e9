"""Pages that each ask one thing and return the answer."""
