"""Where Qt would abort, the user is told what to do instead."""

import sys

import pytest

from wearout.cli import desktop
from wearout.cli.main import main
from wearout.numerics import InputError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux is examined")


@pytest.fixture(autouse=True)
def no_display(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)


def machine(monkeypatch, without=(), manager="apt-get", font=True):
    monkeypatch.setattr(desktop, "_load", lambda library: None if library in without else object())
    monkeypatch.setattr(desktop, "_has_font", lambda: font)
    monkeypatch.setattr(desktop.shutil, "which", lambda name: name == manager)


def test_a_machine_that_runs_the_tests_lacks_nothing_off_screen():
    assert desktop.missing(x11=False) == []


def test_without_a_display_the_window_is_refused(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("WAYLAND_DISPLAY", str(tmp_path / "left-over"))
    assert main([]) == 2
    assert "no display" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "apt-get install libegl1 libxcb-cursor0"),
        ("dnf", "dnf install libglvnd-egl xcb-util-cursor"),
    ],
)
def test_every_missing_package_is_named_at_once(monkeypatch, manager, command):
    machine(monkeypatch, ("libxcb-cursor.so.0", "libEGL.so.1"), manager)
    monkeypatch.setenv("DISPLAY", ":0")
    with pytest.raises(InputError, match=f"sudo {command}$"):
        desktop.require_qt(display=True)


def test_drawing_off_screen_needs_a_font_but_not_x11(monkeypatch):
    machine(monkeypatch, ("libxcb-cursor.so.0",), font=False)
    with pytest.raises(InputError, match=r"install fonts-dejavu-core$"):
        desktop.require_qt(display=False)


def test_a_display_that_does_not_answer_is_named(monkeypatch):
    machine(monkeypatch)
    monkeypatch.setattr(desktop, "_x_server_answers", lambda: False)
    monkeypatch.setenv("DISPLAY", ":77")
    with pytest.raises(InputError, match='":77" does not answer'):
        desktop.require_qt(display=True)
