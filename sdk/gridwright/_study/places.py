"""Where the zones lie, for the map. A fault here changes no number, so it only warns."""

import json
from statistics import fmean

from gridwright._study.labels import fold
from gridwright._study.sheets import locate
from gridwright._study.source import Source

Place = tuple[float, float]  # Degrees north and east.

_GEOJSON = "linestring_countries.geojson"
_LIMITS = (90, 180)


def is_on_earth(place: Place) -> bool:
    return all(abs(degrees) <= limit for degrees, limit in zip(place, _LIMITS, strict=True))


def places_in_geojson(source: Source) -> dict[str, Place]:
    """By zone. EPM's file has a feature for each pair of neighbours, which starts at the first one's centre."""
    path = locate(source.folder.root, _GEOJSON)
    if path is None:
        return {}
    try:
        features = [feature["properties"] for feature in json.loads(path.read_bytes())["features"]]
        named = [each for each in features if each and source.spelling("zone", str(each.get("z")))]
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        source.findings.warn("broken_map", f"{_GEOJSON} ({cause})")
        return {}
    found: dict[str, set[Place]] = {}
    for properties in named:
        zone = source.names["zone"][fold(str(properties["z"]))]
        try:
            place = float(properties["country_ini_lat"]), float(properties["country_ini_lon"])
        except (KeyError, TypeError, ValueError, OverflowError):
            place = None
        if place and is_on_earth(place):
            found.setdefault(zone, set()).add(place)
        else:
            source.findings.warn("broken_map", f"{zone} in {_GEOJSON} (no sound country_ini_lat and country_ini_lon)")
    return {zone: (fmean(lat for lat, _ in each), fmean(lon for _, lon in each)) for zone, each in found.items()}
