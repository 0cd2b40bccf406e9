"""The field work itself. Nothing here imports textual, rich or fieldapp."""
