import os
import sys
from pathlib import Path

import pytest

from engine.bundled import keep_libraries_private, use_shipped_kernels
from engine.files import user_folder


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    kernel = tmp_path / "build-1/kernels/search/anneal.nbi"
    kernel.parent.mkdir(parents=True)
    kernel.write_text("machine code")
    kernel.chmod(0o444)
    return tmp_path


def kernel_in_use():
    return Path(os.environ["COILPLAN_KERNEL_CACHE"], "kernels/search/anneal.nbi")


def test_shipped_kernels_are_copied_once_to_where_they_can_be_written(shipped):
    use_shipped_kernels(shipped)
    assert kernel_in_use().is_relative_to(user_folder("cache"))
    assert kernel_in_use().read_text() == "machine code" and kernel_in_use().stat().st_mode & 0o200
    assert os.environ["NUMBA_CPU_NAME"] in ("x86-64-v2", "generic")
    kernel_in_use().write_text("added to")
    use_shipped_kernels(shipped)
    assert kernel_in_use().read_text() == "added to"
    assert [folder.name for folder in user_folder("cache").iterdir()] == ["build-1"]


def test_a_cache_that_cannot_be_made_does_not_stop_the_program(shipped):
    user_folder("cache").write_text("a file is in the way")
    use_shipped_kernels(shipped)
    assert not kernel_in_use().exists()


@pytest.mark.skipif(sys.platform != "linux", reason="only there does the bundle set a library path")
@pytest.mark.parametrize("users_own", [None, "/opt/erp/lib"])
def test_programs_that_we_open_get_the_users_library_path(monkeypatch, users_own):
    before = {"LD_LIBRARY_PATH_ORIG": users_own} if users_own else {}
    monkeypatch.setattr(os, "environ", {**before, "LD_LIBRARY_PATH": f"/bundle/_internal:{users_own or ''}"})
    keep_libraries_private()
    assert os.environ.get("LD_LIBRARY_PATH") == users_own
