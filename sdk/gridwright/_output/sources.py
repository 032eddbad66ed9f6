"""Groups plants by their source of energy, under the labels of EPM's outputs, each with its usual colour."""

import zlib

_BY_TECHNOLOGY = {
    "reservoirhydro": "Reservoir",
    "ror": "ROR",
    "onshorewind": "Onshore Wind",
    "offshorewind": "Offshore Wind",
    "pv": "PV",
    "pvwsto": "PV+Storage",
    "stopv": "Solar Thermal",
    "importtransmission": "Imports",
}
_BY_FUEL = {
    **dict.fromkeys(("gas", "lng"), "Gas"),
    **dict.fromkeys(("coal", "domesticcoal", "importedcoal", "lignite"), "Coal"),
    **dict.fromkeys(("diesel", "hfo", "lfo"), "Diesel"),
    "uranium": "Nuclear",
    "csp": "CSP",
    **{
        name.casefold(): name
        for name in ("Biomass", "Geothermal", "Battery", "Solar", "Wind", "Water", "Peat", "Waste")
    },
}
_NO_FUEL = ("", "none", "free")  # The technology then tells sun from wind.
# Names that keep their own label, and take the colour and the place in a stack of another.
_ALIKE = {
    "ng": "Gas",
    "naturalgas": "Gas",
    "oil": "Diesel",
    "hydro": "Water",
    "storage": "Battery",
    "solar pv": "PV",
    "solar rtpv": "Solar",
}

# In the order of a stack: steady sources at the bottom, and storage on top.
COLOURS = {
    "Nuclear": "#b5477f",
    "Geothermal": "#9c5a2e",
    "Coal": "#33383d",
    "Peat": "#6b5540",
    "Waste": "#7d8a4a",
    "Biomass": "#3f8f45",
    "ROR": "#7fbfe8",
    "Water": "#3d85c6",
    "Reservoir": "#1f62a8",
    "Gas": "#e8823a",
    "Diesel": "#8a8178",
    "Offshore Wind": "#1b8a80",
    "Onshore Wind": "#55c2a8",
    "Wind": "#55c2a8",
    "CSP": "#d9a20b",
    "Solar": "#ecd27a",
    "PV": "#f7cf2f",
    "PV+Storage": "#dfb94f",
    "Solar Thermal": "#b394d6",
    "PSH": "#4d4aa8",
    "Battery": "#8e5bc4",
    "Imports": "#c3c9d1",
}
_OTHER_COLOURS = ("#c98b8b", "#a3a65c", "#6f9ba3", "#b08968", "#9d8fb5")
_OTHER_COAL_COLOURS = ("#565c63", "#47403a", "#3d4a5c")
_IN_PLAIN_WORDS = {
    "ROR": "Run-of-river",
    "Reservoir": "Reservoir hydro",
    "PV": "Solar PV",
    "Solar": "Other solar",
    "PSH": "Pumped hydro",
    "Diesel": "Oil and diesel",
    "Solar Thermal": "Storage with PV",
    "Imports": "Import contracts",
}


def source_of(technology: str, fuel: str) -> str:
    if technology.casefold() == "storage" and fuel.casefold() in ("water", "pumped"):
        return "PSH"
    name = technology if fuel.casefold() in _NO_FUEL else fuel
    return _BY_TECHNOLOGY.get(technology.casefold()) or _BY_FUEL.get(name.casefold(), name)


def colour_of(source: str) -> str:
    others = _OTHER_COAL_COLOURS if "coal" in source.casefold() else _OTHER_COLOURS
    return COLOURS.get(_ALIKE.get(source.casefold(), source)) or others[zlib.crc32(source.encode()) % len(others)]


def plain_name(source: str) -> str:
    return _IN_PLAIN_WORDS.get(source, source)


def stacking_order(source: str) -> tuple[float, str]:
    order, like = list(COLOURS), _ALIKE.get(source.casefold(), source)
    return order.index(like) if like in COLOURS else order.index("Diesel") + 0.5, source
