"""Data only: methods, fields, checklists, instruments and the text in both languages."""
