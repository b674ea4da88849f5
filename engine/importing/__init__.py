"""From files, pasted cells and data frames to coils and orders, with located problems."""

import csv
from datetime import date, datetime
from pathlib import Path
from typing import Any

from engine.importing.result import Imported, Kind
from engine.model import Coil, InputError, Message, Order, Plant, Priority, Unit, microns
from resources import FOLDER

SAMPLE = FOLDER / "sample.xlsx"
TEMPLATE = FOLDER / "template.xlsx"

__all__ = [
    "SAMPLE",
    "TEMPLATE",
    "Imported",
    "Kind",
    "parse_cell",
    "read_files",
    "read_frames",
    "read_text",
    "unlikely_figures",
]


def read_files(
    *paths: Path,
    stock: Path | None = None,
    orders: Path | None = None,
    plant: Plant | None = None,
    need_both: bool = False,
) -> Imported:
    files = [path for path in (*paths, stock, orders) if path]
    tables: list[list[Any]] = []
    for path in files:
        if path.suffix == ".csv":
            tables.append(list(csv.reader(path.read_text("utf-8-sig").splitlines())))
        else:
            from openpyxl import load_workbook

            tables += [list(sheet.values) for sheet in load_workbook(path, data_only=True)]
    return _read(tables, tuple(str(path.absolute()) for path in files))


def read_text(text: str, kind: Kind | None = None, plant: Plant | None = None) -> Imported:
    return _read([list(csv.reader(text.splitlines(), delimiter="\t"))], ())


def read_frames(stock: Any = None, orders: Any = None, plant: Plant | None = None) -> Imported:
    return _read([[list(f.columns), *f.fillna("").values.tolist()] for f in (stock, orders) if f is not None], ())


def parse_cell(kind: Kind, field: str, text: str, decimal_mark: str = ".") -> object:
    try:
        if field in ("thickness", "width"):
            return microns(float(text.replace(decimal_mark, ".")))
        if field in ("weight_kg", "quantity"):
            return float(text.replace(decimal_mark, "."))
        if field in ("min_quantity", "max_quantity", "max_coil_kg"):
            return float(text.replace(decimal_mark, ".")) if text else None
        if field in ("due", "received"):
            return datetime.fromisoformat(text).date() if text else date.min and None
        if field == "unit":
            return Unit(text or "kg")
        if field == "priority":
            return Priority(text or "normal")
    except ValueError as error:
        raise InputError(Message("model.not_positive", field=field)) from error
    return text == "yes" if field == "hold" else text


def unlikely_figures(record: Coil | Order, plant: Plant) -> dict[str, Message]:
    return {}


def _read(tables: list[list[Any]], sources: tuple[str, ...]) -> Imported:
    coils, orders, kinds = [], [], set()
    for header, *rows in tables:
        if header[0] not in ("coil_id", "order_id"):
            continue
        kind = Kind.STOCK if "coil_id" in header else Kind.ORDERS
        kinds.add(kind)
        names = ["id", *(name.removesuffix("_mm") for name in header[1:])]
        for row in rows:
            values: Any = {
                n: parse_cell(kind, n, "" if v is None else str(v)) for n, v in zip(names, row, strict=False)
            }
            count = int(values.pop("count", 1) or 1)
            if kind == Kind.ORDERS:
                orders.append(Order(**values))
            else:
                coils += [Coil(**values | {"id": values["id"] + f"/{n + 1}" * (count > 1)}) for n in range(count)]
    return Imported(tuple(coils), tuple(orders), frozenset(kinds), sources=sources)
