"""Text, units, files, charts and straight lines, which know nothing of soil."""
