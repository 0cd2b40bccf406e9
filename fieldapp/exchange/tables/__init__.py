"""A table of readings, as people and instruments save it, to a session. docs/import.md gives the rules."""

from fieldapp.exchange.tables.figures import import_fields
from fieldapp.exchange.tables.importer import import_table, importable
from fieldapp.exchange.tables.request import Imported, MissingFigureError, Options, UnclearError

__all__ = ["Imported", "MissingFigureError", "Options", "UnclearError", "import_fields", "import_table", "importable"]
