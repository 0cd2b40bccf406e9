"""Tests under way: their clock, their prompts and what the operator does to them."""
