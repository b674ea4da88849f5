"""A judged plan laid out for people: setups, positions across each coil, and the pieces that come off it."""

from engine.layout.geometry import Geometry, LanePlace, lay_out
from engine.layout.parts import CoilPart, parts_of
from engine.layout.pieces import LEAST_PART_KG, Piece, PieceKind, Station, is_too_light, kg_for_order, pieces_of
from engine.layout.setups import Diagram, Setup, setups_of

__all__ = [
    "LEAST_PART_KG",
    "CoilPart",
    "Diagram",
    "Geometry",
    "LanePlace",
    "Piece",
    "PieceKind",
    "Setup",
    "Station",
    "is_too_light",
    "kg_for_order",
    "lay_out",
    "parts_of",
    "pieces_of",
    "setups_of",
]
