import pytest

from wearout.gui.document import Document


@pytest.fixture(autouse=True)
def own_settings(tmp_path, monkeypatch):
    """No test reads or writes the user's settings or recovery files."""
    monkeypatch.setenv("WEAROUT_HOME", str(tmp_path / "home"))


@pytest.fixture
def document(qtbot):
    """An empty document without a window."""
    document = Document()
    yield document
    assert document.jobs.close()


@pytest.fixture
def window(qtbot):
    """The main window, shown at 1366 x 768 on its start page."""
    from wearout.gui.window import MainWindow

    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    yield window
    assert window.shut_down()
    window.hide()
    window.deleteLater()
