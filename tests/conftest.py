"""Tests never touch the user's own settings, and need no screen."""

import os

import pytest

from engine.files import user_folder

# Compiled kernels are the one thing shared with the installed program: compiling them again would take a minute.
os.environ.setdefault("COILPLAN_KERNEL_CACHE", str(user_folder("cache")))
os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["LC_ALL"] = "C.UTF-8"
os.environ.pop("LANGUAGE", None)


@pytest.fixture(scope="session", autouse=True)
def _home_of_wider_fixtures(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COILPLAN_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def _home_of_each_test(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COILPLAN_HOME", str(tmp_path_factory.mktemp("home")))
        yield
