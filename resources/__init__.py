"""The files that ship with the program: fonts, translations, vocabulary, icon and workbooks."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
