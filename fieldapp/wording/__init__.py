"""Results and charts as plain text, for screens, commands and reports alike."""
