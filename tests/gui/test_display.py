import sys

import pytest

from engine.wording import Wording
from gui import display

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


@pytest.fixture
def machine(monkeypatch):
    for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(variable, raising=False)
    return monkeypatch


def lacking(machine, *libraries):
    """An X server is there, and these libraries are not, so that Qt's plug-in for it cannot load."""
    machine.setattr(display, "_x_server_answers", lambda: True)
    machine.setattr(
        display, "_load_error", lambda name: "no libodd" if name.endswith(("qxcb.so", *libraries)) else None
    )


def test_offscreen_needs_no_display():
    assert display.find_obstacle() is None


def test_no_display(machine):
    assert display.find_obstacle() == display.NO_DISPLAY


def test_a_wayland_socket_that_is_gone_is_no_display(machine, tmp_path):
    machine.setenv("WAYLAND_DISPLAY", str(tmp_path / "wayland-0"))
    assert display.find_obstacle() == display.NO_DISPLAY


def test_the_packages_of_missing_libraries_are_named(machine):
    lacking(machine, "libxcb-icccm.so.4", "libxcb-keysyms.so.1")
    assert "sudo apt install libxcb-icccm4 libxcb-keysyms1\n" in Wording()(display.find_obstacle())


def test_a_library_that_we_do_not_know_is_reported_in_the_loaders_words(machine):
    lacking(machine)
    assert "no libodd" in Wording()(display.find_obstacle())
