"""The manual's examples run, its links lead somewhere, and it lists what is public."""

import re
import shlex
import shutil

import pytest

import wearout.files
import wearout.numerics
from tests.support import FOLDERS, ROOT
from wearout.cli.main import main
from wearout.files.manual import markdown_to_html
from wearout.numerics.distributions import CATALOGUE, GENERATORS

PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return {path.name: found for path, text in PAGES.items() if (found := pattern.findall(text))}


COMMANDS = {
    line: None
    for page in blocks("sh").values()
    for block in page
    for line in block.replace("\\\n", " ").splitlines()
    if line.startswith("wearout ")
}


@pytest.fixture
def among_the_examples(tmp_path, monkeypatch):
    shutil.copytree(FOLDERS["data"], tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", blocks("python"))
def test_python_examples_run(page, among_the_examples):
    names = {"__name__": "__main__"}
    exec("\n".join(blocks("python")[page]), names)
    assert any(getattr(value, "__module__", "").startswith("wearout") for value in names.values())


@pytest.mark.parametrize("line", COMMANDS)
def test_commands_run(line, among_the_examples, qapp):
    arguments = shlex.split(line, comments=True)[1:]
    if arguments[0] in ("fit", "report", "predict") and "--bootstrap" not in arguments:
        arguments += ["--bootstrap", "39"]  # the default takes seconds for each flexible model
    assert main(arguments) == 0


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[path]):
        page = (path.parent / target).resolve() if target else path
        assert page.exists(), target
        assert not anchor or f'id="{anchor}"' in markdown_to_html(page.read_text("utf-8")), (target, anchor)


def test_every_public_name_exists_and_is_listed():
    for package in (wearout.numerics, wearout.files):
        for name in package.__all__:
            assert callable(getattr(package, name))
            assert re.search(rf"`{name}\b", PAGES[ROOT / "docs" / "scripting.md"]), name


def test_every_model_and_generator_is_listed():
    assert [
        key for key in {**CATALOGUE, **GENERATORS} if f"`{key}`" not in PAGES[ROOT / "docs" / "models.md"]
    ] == []
