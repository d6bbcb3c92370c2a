"""The manual is whole: its links lead somewhere, and it leaves out no page, option or public name."""

import re

import pytest

import mmsdesk
from mmsdesk.cli.main import main
from mmsdesk.estimation.recipe import METHODS
from mmsdesk.study.registry import commands
from tests.docs.markdown import DOCS, PAGES, ROOT, anchors, links, prose

# Where the options of each command may be described, besides command-line.md.
OWN_PAGES = {
    "": "command-line",
    **{name: name if (DOCS / f"{name}.md").exists() else "command-line" for name in commands()},
    **{f"estimate {method}": "estimate" for method in METHODS},
    "estimate households": "households",
}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_anchor_and_picture_resolves(page):
    def resolves(link):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        return target.exists() and (not anchor or anchor in anchors(target))

    assert [link for link in links(page) if "://" not in link and not resolves(link)] == []


def test_the_index_lists_every_page():
    assert {page.name for page in DOCS.glob("*.md")} - set(links(DOCS / "index.md")) == {"index.md"}


def test_every_picture_is_used_and_they_stay_small():
    pictures = set((DOCS / "images").iterdir())
    assert pictures <= {page.parent / link for page in PAGES for link in links(page)}
    assert sum(picture.stat().st_size for picture in pictures) < 1_500_000


@pytest.mark.parametrize("command", OWN_PAGES)
def test_every_option_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    option = re.compile(r"--[a-z][\w-]*")
    listed = re.findall(r"^  (-.*?)(?:  |$)", capsys.readouterr().out, re.MULTILINE)
    offered = set(option.findall(" ".join(listed)))
    pages = ["command-line", OWN_PAGES[command], *(["yearly"] if command == "project" else [])]
    described = option.findall(" ".join(prose(DOCS / f"{page}.md") for page in pages))
    assert "--help" in offered and offered - set(described) == set()


def test_every_public_name_is_documented():
    text = (DOCS / "python.md").read_text("utf-8")
    assert [name for name in mmsdesk.__all__ if not re.search(rf"[`.]{name}\b", text)] == []


def test_the_tests_cited_for_the_published_tables_exist():
    cited = re.findall(r"`(\w+/test_\w+\.py)`", prose(DOCS / "agreement.md"))
    assert cited and [name for name in cited if not (ROOT / "tests" / name).exists()] == []
