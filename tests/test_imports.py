"""No import leads back to where it began, whether it stands at the top, in a function or under TYPE_CHECKING."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def imports_in(root):
    """Pairs of the module that imports and the one that is imported, each as the parts of its name."""
    files = [file for package in ("engine", "gui") for file in (root / package).rglob("*.py")]
    modules = {
        tuple(p for p in file.relative_to(root).with_suffix("").parts if p != "__init__"): file for file in files
    }
    for module, file in modules.items():
        for node in ast.walk(ast.parse(file.read_bytes())):
            for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
                name = tuple(f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split("."))
                if imported := next(filter(modules.__contains__, (name, name[:-1])), None):
                    yield module, imported


def check_for_circles(root):
    """Among modules, and at each depth among the folders and files that lie side by side."""
    graphs = defaultdict(lambda: defaultdict(set))
    for module, imported in imports_in(root):
        graphs["modules"][module].add(imported)
        parted = next((n for n, (one, other) in enumerate(zip(module, imported, strict=False), 1) if one != other), 0)
        if parted:
            graphs[module[: parted - 1]][module[:parted]].add(imported[:parted])
    for graph in graphs.values():
        TopologicalSorter(graph).prepare()


def test_no_modules_and_no_folders_import_each_other():
    check_for_circles(ROOT)


@pytest.mark.parametrize(
    "files",
    [
        {"a.py": "import gui.b", "b.py": "def late():\n    from gui import a"},
        {"x/__init__.py": "from gui.x.a import name", "x/a.py": "if TYPE_CHECKING:\n    from gui.x import other"},
        {"x/a.py": "from gui.y import b", "x/c.py": "", "y/b.py": "", "y/d.py": "from gui.x.c import name"},
    ],
)
def test_a_circle_is_found(tmp_path, files):
    for name, text in files.items():
        (tmp_path / "gui" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "gui" / name).write_text(text)
    with pytest.raises(CycleError):
        check_for_circles(tmp_path)
