"""The environment in which packages are built: the tools, and the project installed from its wheel."""

from run import Environment

from .common import HERE, ROOT, WORK, call, fresh


def with_tools() -> Environment:
    environment = Environment(WORK / "environment")
    environment.create()
    environment.install("--requirement", HERE / "requirements.txt")
    return environment


def with_wheel() -> Environment:
    """Freezing the wheel, not the checkout, means that a file missing from the wheel fails the build."""
    environment = with_tools()
    folder = fresh(WORK / "wheel")
    # By way of a source archive, so that no leftover of an earlier build gets in.
    call(environment.python, "-m", "build", "--quiet", "--quiet", "--outdir", folder, ROOT, cwd=folder)
    [wheel] = folder.glob("*.whl")
    environment.install("--force-reinstall", "--no-deps", wheel)
    environment.install(wheel)
    return environment
