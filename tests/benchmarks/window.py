"""Launch time against a bare window, and the longest stall of the event loop while working on a large table.

python -m tests.benchmarks.window [ROWS]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from tests.gui.driving import press, type_text
from wearout.gui.app import application
from wearout.gui.window import MainWindow

# Each leaves as soon as its window has been painted.
PAINTED = """
import os
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMainWindow
def painted(self, event): QTimer.singleShot(0, lambda: os._exit(0))
"""
BARE = """
import pyqtgraph
class Window(QMainWindow): paintEvent = painted
app = QApplication([]); window = Window(); window.setCentralWidget(pyqtgraph.PlotWidget())
window.statusBar(); window.resize(1366, 768); window.show(); app.exec()
"""
OURS = """
from wearout.gui import app
app.MainWindow.paintEvent = painted
app.run()
"""


def launch_times(repeats=7):
    times = {BARE: [], OURS: []}
    for _ in range(repeats):
        for script, taken in times.items():
            began = time.perf_counter()
            subprocess.run([sys.executable, "-c", PAINTED + script], check=True, timeout=60)
            taken.append(time.perf_counter() - began)
    return min(times[BARE]), min(times[OURS])


def longest_stall(window, act, done):
    """The longest gap between the ticks of a 1 ms timer, from `act` until `done`.

    Returns it by the clock and in processor time, which other programs do not lengthen; and the time in all.
    """
    loop, ticks = QEventLoop(), [(time.perf_counter(), time.process_time())]

    def tick():
        ticks.append((time.perf_counter(), time.process_time()))
        if len(ticks) == 2:
            act()
        elif len(ticks) > 20 and done():
            loop.quit()

    timer = QTimer(window, interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    gaps = np.diff(ticks, axis=0)
    return gaps[:, 0].max(), gaps.min(axis=1).max(), gaps[:, 0].sum()


def write_sample(path, rows):
    random = np.random.default_rng(1)
    times, flags = 1000 * random.weibull(1.5, rows) + 0.001, random.choice(list("FFFS"), rows)
    with path.open("w") as file:
        file.write("time,status\n")
        file.writelines(f"{life:.3f},{flag}\n" for life, flag in zip(times, flags, strict=True))


def main(rows, folder):
    os.environ["WEAROUT_HOME"] = str(folder)
    bare, ours = launch_times()
    print(f"Launch: {ours:.2f} s; a bare window {bare:.2f} s; ratio {ours / bare:.2f}")
    write_sample(folder / "large.csv", rows)
    app = application()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    app.processEvents()
    document, filing, table = window.document, window.filing, window.workspace.data

    def analysing():
        return document.data is not None and not table.editor._runner.running

    def idle():
        return not document.jobs.busy

    steps = (
        ("start", window.begin, idle),
        ("import", lambda: window.open_path(folder / "large.csv"), analysing),
        ("page down", lambda: press("PgDown"), analysing),
        ("type in a cell", lambda: type_text("5\n"), analysing),
        ("flip a row", lambda: press("Space"), analysing),
        ("insert a row", lambda: press("Ctrl++"), analysing),
        ("delete a row", lambda: press("Ctrl+-"), analysing),
        ("undo", lambda: press("Ctrl+Z"), analysing),
        ("sort", lambda: table.editor.sort(False), analysing),
        ("go to the end", lambda: press("Ctrl+End"), analysing),
        ("select all", lambda: press("Ctrl+A"), analysing),
        ("copy all", lambda: press("Ctrl+C"), analysing),
        ("paste all", lambda: press("Ctrl+V"), analysing),
        ("cancel", lambda: press("Esc"), idle),
        ("save", lambda: filing.save_to(folder / "large.wearout"), idle),
        ("export", lambda: filing.export_to(folder / "exported.csv"), idle),
        ("reopen", lambda: window.open_path(folder / "large.wearout"), lambda: not document.undo_name),
        ("analyse", lambda: document.set("settings.models", ("weibull",), "Models"), idle),
    )
    print(f"{f'{rows:,} rows':19}longest stall   in CPU time   done after")
    for name, act, done in steps:
        stall, busy, taken = longest_stall(window, act, done)
        print(f"{name:20}{1000 * stall:9.0f} ms{1000 * busy:11.0f} ms{taken:11.2f} s", flush=True)
    window.shut_down()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000, Path(scratch))
