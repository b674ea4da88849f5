"""Time and memory of the `read` command, within the limits and past them: `python -m tests.benchmarks.reading`.

Each file is read by a process of its own, start-up included. Needs Linux or macOS, for a child's peak memory.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from engine.importing import limits

MAIN = Path(__file__).parents[2] / "main.py"
HEADER = ("Pedido", "Cliente", "Aço", "Espessura", "Largura (mm)", "Qtde (kg)", "Prioridade", "Entrega")
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def orders(count):
    draw = random.Random(0)
    yield HEADER
    for number in range(count):
        steel = f"SAE {draw.choice((1008, 1010, 1020))}", draw.choice((1.5, 2.0, 2.65)), draw.randrange(400, 4000) / 10
        due = f"{draw.randint(1, 28):02}/{draw.randint(1, 12):02}/2027"
        yield f"OP-{number}", f"C{draw.randrange(50)}", *steel, draw.randrange(500, 30_000), "Normal", due


def write_text(path, rows):
    with path.open("w", encoding="cp1252") as file:
        file.writelines(";".join(str(cell).replace(".", ",") for cell in row) + "\n" for row in rows)


def write_xlsx(path, rows, ending=()):
    """By hand, since openpyxl would take minutes over the larger ones."""
    link = f'<Relationships><Relationship Id="r" Type="{LINKS}/%s" Target="%s"/></Relationships>'
    text, number = '<c t="inlineStr"><is><t>%s</t></is></c>', "<c><v>%s</v></c>"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("_rels/.rels", link % ("officeDocument", "book.xml"))
        archive.writestr("_rels/book.xml.rels", link % ("worksheet", "sheet.xml"))
        archive.writestr("book.xml", f'<workbook xmlns:r="{LINKS}"><sheet name="Plan1" r:id="r"/></workbook>')
        with archive.open("sheet.xml", "w") as sheet:
            sheet.write(b"<worksheet><sheetData>")
            for row in rows:
                cells = "".join((text if isinstance(cell, str) else number) % cell for cell in row)
                sheet.write(f"<row>{cells}</row>".encode())
            sheet.writelines([*ending, b"</sheetData></worksheet>"])


def write_blanks(path):
    with path.open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)


def write_cut_short(path):
    write_xlsx(path, orders(10_000))
    path.write_bytes(path.read_bytes()[:-5000])


CASES = {
    **{
        f"{name}, {count:,} rows": lambda path, write=write, count=count: write(path, orders(count))
        for name, write in (("CSV", write_text), ("xlsx", write_xlsx))
        for count in (10, 1000, 10_000, limits.ROWS, limits.ROWS + 1)
    },
    "xlsx, a stray cell at XFD1048576": lambda path: write_xlsx(
        path, orders(10), [b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>']
    ),
    "xlsx, cut short": write_cut_short,
    "xlsx that unpacks past the limit": lambda path: write_xlsx(path, orders(10), [b" " * limits.MEGABYTE] * 201),
    "xlsx, too many cells": lambda path: write_xlsx(path, [(1,) * 100] * (limits.CELLS // 100 + 1)),
    "CSV, too many cells": lambda path: write_text(path, [("ab",) * 100] * (limits.CELLS // 100 + 1)),
    "A file past the size limit": write_blanks,
}


def measure(path):
    started = time.perf_counter()
    child = subprocess.Popen([sys.executable, MAIN, "read", path], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return os.waitstatus_to_exitcode(status), time.perf_counter() - started, usage.ru_utime + usage.ru_stime, megabytes


def main():
    print("| File | Exit status | Seconds | CPU seconds | Peak MB |\n| --- | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["COILPLAN_HOME"] = folder
        for name, write in CASES.items():
            write(path := Path(folder) / "orders")
            status, seconds, cpu, megabytes = measure(path)
            print(f"| {name} | {status} | {seconds:.2f} | {cpu:.2f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
