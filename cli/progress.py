"""Progress of long work, on a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..numerics.progress import Progress, silent
from .streams import printable


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """A progress callback that keeps a bar on standard error until the block ends; silent off a terminal."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task: progress.TaskID | None = None
    last_done = last_total = 0

    def show(label: str, done: int, total: int) -> None:
        nonlocal task, last_done, last_total
        # Each stage gets a task of its own, or the time left would be judged by the stage before.
        if task is None or total != last_total or done < last_done:
            if task is not None:
                bar.remove_task(task)
            task = bar.add_task(printable(label), total=total or None)
        last_done, last_total = done, total
        bar.update(task, description=printable(label), completed=done)

    with bar:
        yield show
