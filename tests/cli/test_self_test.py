"""The self-test passes here, and can fail."""

import subprocess
import sys

from wearout.cli import self_test
from wearout.cli.main import main


def test_it_passes_and_leaves_the_users_folders_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("WEAROUT_HOME", str(tmp_path / "home"))
    command = [sys.executable, "-m", "wearout.cli", "self-test"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.endswith(f"{len(self_test.STEPS)} passed, 0 failed\n")
    assert not list(tmp_path.iterdir())


def test_a_wrong_value_fails_it_and_the_other_steps_still_run(monkeypatch, capsys):
    for name in ("WEAROUT_HOME", "QT_QPA_PLATFORM"):  # which it sets, and monkeypatch then restores
        monkeypatch.setenv(name, "")
    monkeypatch.setattr(self_test, "ALPHA", 0.92)
    steps = {name: self_test.STEPS[name] for name in ("fit and test", "import a workbook")}
    monkeypatch.setattr(self_test, "STEPS", steps)
    assert main(["self-test"]) == 1
    failure, success, summary = capsys.readouterr().out.splitlines()
    assert failure.startswith("FAILED  fit and test: alpha is 0.918")
    assert (success, summary) == ("ok      import a workbook", "1 passed, 1 failed")
