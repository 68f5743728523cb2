"""How a check states what must hold."""

import subprocess
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ..common import BuildError, tool


def expect(holds: object, claim: str, detail: object = "") -> None:
    if not holds:
        raise BuildError(f"{claim}\n{detail}".strip())
    print(f"  ok  {claim}", flush=True)


def output(*command: str | Path, cwd: Path | None = None, env: Mapping[str, str] | None = None) -> str:
    """The standard output of a command that must succeed."""
    arguments = [tool(command[0]), *map(str, command[1:])]
    done = subprocess.run(arguments, cwd=cwd, env=env, capture_output=True, text=True, check=False)
    if done.returncode:
        said = (done.stdout + done.stderr)[-3000:]
        raise BuildError(f"{' '.join(arguments)} ended with exit code {done.returncode}:\n{said}")
    return done.stdout


def soon(condition: Callable[[], object], seconds: float = 120) -> bool:
    """Whether the condition comes to hold within the time."""
    end = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > end:
            return False
        time.sleep(0.5)
    return True


@contextmanager
def virtual_display() -> Iterator[str]:
    """The name of a new X display, for the length of the block."""
    command = [tool("Xvfb"), "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield f":{server.stdout.readline().strip() if server.stdout else ''}"
        finally:
            server.terminate()
