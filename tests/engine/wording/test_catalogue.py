"""The translation files against each other, and against the source that names their keys."""

import ast
import re
import string
from dataclasses import dataclass, field

import pytest

from engine.wording import LANGUAGES
from engine.wording.catalogue import TRANSLATIONS, entries
from engine.wording.words import FORMATS

ROOT = TRANSLATIONS.parents[1]
FILE_NAME = re.compile(r".*\.(coilplan|csv|html|ini|json|lock|log|md|pdf|png|qss|svg|toml|txt|xlsx)")
HOLE = r"([\w.-]+)"


def areas(language):
    return {file.stem for file in (TRANSLATIONS / language).glob("*.toml")}


def catalogue(language):
    return {key: entry for area in areas(language) for key, entry in entries(language, area).items()}


def forms(entry):
    return {"": entry} if isinstance(entry, str) else entry


def placeholders(text):
    return {(name, form) for _, name, form, _ in string.Formatter().parse(text) if name is not None}


def values_needed(entry):
    names = {name for text in forms(entry).values() for name, _ in placeholders(text)}
    return names if isinstance(entry, str) else names | {"count"}


@dataclass
class Mentions:
    """What some source says of the keys of some areas."""

    areas: set
    texts: set = field(default_factory=set)  # every string literal
    keys: set = field(default_factory=set)  # those that look like a key, or like the start of some
    patterns: set = field(default_factory=set)  # f-strings that build a key, as regular expressions
    calls: list = field(default_factory=list)  # (key, names of the values given) where a key is put into words

    def read(self, source):
        nodes = list(ast.walk(ast.parse(source)))
        fragments = {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
        for node in nodes:
            if isinstance(node, ast.JoinedStr):
                self._read_f_string(node)
            elif isinstance(node, ast.Call):
                self._read_call(node)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in fragments:
                self.texts.add(node.value)
                if self._is_key(node.value):
                    self.keys.add(node.value)
        return self

    def _is_key(self, text):
        shaped = re.fullmatch(r"(\w+)\.[\w.-]+", text)
        return shaped and shaped[1] in self.areas and not FILE_NAME.fullmatch(text)

    def _read_f_string(self, node):
        parts = [part.value if isinstance(part, ast.Constant) else None for part in node.values]
        if self._is_key("".join(part or "x" for part in parts)):
            self.patterns.add("".join(re.escape(part) if part else HOLE for part in parts))

    def _read_call(self, node):
        name = getattr(node.func, "id", None) or getattr(node.func, "attr", "")
        if name.strip("_") in ("Message", "words") and node.args and isinstance(node.args[0], ast.Constant):
            self.calls.append((node.args[0].value, {keyword.arg for keyword in node.keywords}))

    def missing(self, known):
        named = self.keys | {key for key, _ in self.calls}
        absent = {key for key in named - known.keys() if not any(other.startswith(key + ".") for other in known)}
        return absent | {p for p in self.patterns if not any(re.fullmatch(rf"{p}(\..+)?", key) for key in known)}

    def unused(self, known):
        return {key for key in known if key not in self.texts and not self._builds(key)}

    def _builds(self, key):
        """A bare `f"area.{name}"` could build any key of its area, so the name must stand in the source too."""
        area, _, name = key.partition(".")
        bare = rf"{area}\.{HOLE}"
        return (
            any(re.fullmatch(pattern, key) for pattern in self.patterns - {bare})
            or (bare in self.patterns and name in self.texts)
            or any(key.startswith(stem + ".") for stem in self.keys)
        )

    def short_of_values(self, known):
        gaps = ((key, values_needed(known.get(key, "")) - given) for key, given in self.calls if None not in given)
        return {key: gap for key, gap in gaps if gap}


@pytest.fixture(scope="module")
def mentions():
    found = Mentions(areas("en"))
    for package in ("engine", "gui", "resources"):
        for file in (ROOT / package).rglob("*.py"):
            found.read(file.read_text("utf-8"))
    return found


def test_english_and_portuguese_are_there():
    assert {"en", "pt_BR"} <= set(LANGUAGES)


@pytest.mark.parametrize("language", [language for language in LANGUAGES if language != "en"])
def test_a_language_has_the_files_keys_and_placeholders_of_english(language):
    english, other = catalogue("en"), catalogue(language)

    def slots(entry):
        return set().union(*map(placeholders, forms(entry).values())), values_needed(entry) - {"count"}

    assert areas(language) == areas("en")
    assert sorted(english.keys() ^ other.keys()) == []
    assert [key for key in english if slots(english[key]) != slots(other[key])] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_text_has_words_and_only_named_placeholders_in_known_formats(language):
    texts = [(key, text) for key, entry in catalogue(language).items() for text in forms(entry).values()]
    assert [key for key, text in texts if not (isinstance(text, str) and text.strip())] == []
    slots = [(key, name, form) for key, text in texts for name, form in placeholders(text)]
    assert [key for key, name, form in slots if not name.isidentifier() or form not in ("", *FORMATS)] == []


def test_every_key_that_the_source_names_exists(mentions):
    assert sorted(mentions.missing(catalogue("en"))) == []


def test_every_key_is_used(mentions):
    assert sorted(mentions.unused(catalogue("en"))) == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_source_gives_each_text_the_values_that_it_needs(mentions, language):
    assert mentions.short_of_values(catalogue(language)) == {}


def test_these_checks_find_each_kind_of_slip():
    known = {"a.plain": "x", "a.sized": "{width:mm}", "a.kind.rolled": "x", "a.chosen": "x", "a.forgotten": "x"}
    source = """
words("a.plain"), Message("a.sized", size=1), words(f"a.kind.{kind}"), words(f"a.{name}"), "chosen"
label("a.typo"), words("b.elsewhere"), words(f"a.gone.{kind}"), open("a.json")
"""
    found = Mentions({"a"}).read(source)
    assert found.missing(known) == {"a.typo", "b.elsewhere", rf"a\.gone\.{HOLE}"}
    assert found.unused(known) == {"a.forgotten"}
    assert found.short_of_values(known) == {"a.sized": {"width"}}
