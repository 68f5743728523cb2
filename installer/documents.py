"""What is installed beside the program: the examples, the manual as web pages, the third-party notices."""

import re
import shutil
from html import escape
from pathlib import Path

from wearout.files.manual import markdown_to_html
from wearout.resources import FOLDER

from . import notices
from .common import DOCUMENTS, ROOT

NOTICES = "THIRD-PARTY-NOTICES.txt"
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark">
<title>{title}</title>
<style>
body {{ font: 16px/1.55 system-ui, sans-serif; max-width: 54rem; margin: 2rem auto; padding: 0 1rem }}
table {{ border-collapse: collapse }}
th, td {{ border-bottom: 1px solid #8884; padding: .3rem .6rem; text-align: left; vertical-align: top }}
pre {{ background: #8882; padding: .8rem; overflow-x: auto }}
img {{ max-width: 100% }}
</style>
{body}</html>
"""


def write(folder: Path) -> None:
    shutil.copytree(FOLDER / "examples", folder / "examples")
    write_manual(ROOT, folder / "manual")
    (folder / NOTICES).write_text(notices.text(), encoding="utf-8")


def add_to(bundle: Path) -> None:
    shutil.copytree(DOCUMENTS, bundle, dirs_exist_ok=True)


def write_manual(project: Path, folder: Path) -> None:
    """The README as index.html, and docs/ below it, with the links between them kept."""
    shutil.copytree(project / "docs", folder / "docs", ignore=shutil.ignore_patterns("*.md", "*.py", "__*"))
    for page in [project / "README.md", *(project / "docs").rglob("*.md")]:
        target = folder / _web_name(page.relative_to(project).as_posix())
        target.write_text(_web_page(page.read_text(encoding="utf-8")), encoding="utf-8")


def _web_name(path: str) -> str:
    return re.sub(r"README$", "index", path.removesuffix(".md")) + ".html"


def _web_page(markdown: str) -> str:
    body = markdown_to_html(markdown)
    body = re.sub(r'href="([^":#]+\.md)(?=["#])', lambda link: f'href="{_web_name(link[1])}', body)
    return _PAGE.format(title=escape(markdown.partition("\n")[0].lstrip("# ")), body=body)
