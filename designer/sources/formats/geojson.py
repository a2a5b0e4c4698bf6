"""GeoJSON, a feature at a time. GDAL would be slower here, and would fetch a system that a file links to."""

from collections.abc import Sequence

from designer.sources.attributes import as_text
from designer.sources.diagnostics import Origin
from designer.sources.document import Document
from designer.sources.json_text import Object, members, stream_json
from designer.sources.maps.collecting import Collector
from designer.sources.maps.layer import Layer


def is_geojson(top: Object) -> bool:
    """Tell a collection of features, a feature or a bare line by its type."""
    return top.get("type") in ("FeatureCollection", "Feature", "LineString", "MultiLineString")


def read_geojson(document: Document, chosen: Sequence[str]) -> list[Layer]:
    """Read a collection, or features that follow each other. A feature's `id` is among its properties."""
    collector = Collector(Origin(document.origin.name, "feature"), chosen, document.diagnostics)

    def take(number: int, item: object) -> None:
        feature = members(item)
        properties = members(feature.get("properties"))
        if "id" in feature and properties.get("id") is None:
            properties["id"] = feature["id"]
        collector.add(number, properties, feature.get("geometry", {}))

    system = ""
    for number, top in enumerate(stream_json(document.text, document.origin, "features", take), 1):
        if top.get("features") != [] and not is_geojson(top):
            raise document.origin.error('this is not GeoJSON: it has no list "features".')
        if top.get("features") != []:
            take(number, top if "geometry" in top else {"geometry": top})
        system = _system(top.get("crs")) or system
    return collector.layers(system)


def _system(crs: object) -> str:
    """Spell the system that older files name. One that they link to stays unknown."""
    match crs:
        case {"properties": {"name": str(name)}}:
            return name
        case {"properties": {"code": code}}:
            return f"EPSG:{as_text(code)}"
    return as_text(crs or "")
