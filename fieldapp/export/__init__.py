"""Tests as files for other programs."""
