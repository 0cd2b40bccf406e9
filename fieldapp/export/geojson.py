"""Tests as GeoJSON points (RFC 7946), with the columns of the CSV of results as their properties."""

import json

from core.basics.text import InputError
from core.site.statistics import TestStream
from fieldapp.export.csv_out import RESULT_COLUMNS, result_row


def geojson(tests: TestStream) -> bytes:
    """A test without a position has a null geometry. The RFC's heights are ellipsoidal, so there are none."""
    features = []
    for path, session in tests:
        row, position = result_row(path, session), session.position
        point = position and {"type": "Point", "coordinates": [position[1], position[0]]}
        properties = {column: row.get(column) for column in RESULT_COLUMNS}
        features.append({"type": "Feature", "geometry": point, "properties": properties})
    if not any(feature["geometry"] for feature in features):
        raise InputError("export.no-positions" if features else "export.no-tests")
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False, default=str, indent=1).encode("utf-8", "replace")
