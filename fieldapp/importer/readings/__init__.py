"""From columns to stages of readings."""
