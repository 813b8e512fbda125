"""The site's links to the repository, what it leaves out, and its print."""

import re
import shutil
from html.parser import HTMLParser

import nbformat
import pytest

from hcm_lib.publishing.pdf import find_browser, join_pages
from hcm_lib.publishing.site import repository_options

WORKFLOW = {
    "GITHUB_SERVER_URL": "https://github.com",
    "GITHUB_REPOSITORY": "example/tiny",
    "GITHUB_SHA": "0123abc",
}


class Tags(HTMLParser):
    """The name and the attributes of each element. A whole tree takes several times as long."""

    def __init__(self, html):
        super().__init__()
        self.found = []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.found.append((tag, dict(attrs)))


def outward_links(path):
    return re.findall(r'<a [^>]*href="(https?://[^"]*)"', path.read_text(encoding="utf-8"))


def test_a_local_build_links_to_no_repository(built_once):
    assert [link for path in built_once.html.rglob("*.html") for link in outward_links(path)] == []


def test_a_workflows_build_links_each_page_to_its_source_and_to_binder(project):
    assert project.run("build", **WORKFLOW) == []
    source = "https://github.com/example/tiny/blob/0123abc/{}?plain=1"
    binder = "https://mybinder.org/v2/gh/example/tiny/0123abc?urlpath=lab/tree/notebooks/fig01_first.ipynb"
    assert source.format("book/index.md") in outward_links(project.html / "book/index.html")
    links = outward_links(project.html / "notebooks/fig01_first.html")
    assert {source.format("notebooks/fig01_first.ipynb"), binder} <= set(links)


def test_a_repository_that_is_no_name_is_refused(monkeypatch):
    monkeypatch.setenv("GITHUB_REPOSITORY", "https://github.com/example/tiny")
    with pytest.raises(ValueError, match="GITHUB_REPOSITORY must be OWNER/NAME"):
        repository_options()


def test_the_site_holds_no_second_copies(built_once):
    assert not [*built_once.html.glob("_sources/*"), *built_once.html.rglob("*.map")]
    (download,) = built_once.html.glob("_downloads/*/fig01.ipynb")
    assert download.read_bytes() == (built_once.root / "notebooks/fig01_first.ipynb").read_bytes()
    assert nbformat.read(built_once.figures / "fig01.ipynb", as_version=4).cells[-1].outputs


def test_the_joined_book_has_every_page_once_and_links_only_within_itself(built):
    html = built.html()
    joined = Tags(join_pages(html))
    pages = [*html.glob("book/*.html"), *html.glob("notebooks/*.html")]
    assert len([name for name, _ in joined.found if name == "article"]) == len(pages) + 1  # and the contents
    anchors = {f"#{attributes['id']}" for _, attributes in joined.found if "id" in attributes}
    links = {attributes["href"] for name, attributes in joined.found if name == "a" and "href" in attributes}
    inward = {link for link in links if not link.startswith("http")}
    assert len(inward) > len(pages)
    assert inward <= anchors


def test_the_book_prints_to_one_pdf(project, chromium):
    assert project.run("build", "--pdf") == []
    printed = project.root / "_build/book.pdf"
    assert len(re.findall(rb"/Type /Page\b", printed.read_bytes())) == 4  # the contents, and three pages
    assert b"MathJax_Math" in printed.read_bytes()  # the font of an equation that was set in time
    assert b"file:" not in printed.read_bytes()


def test_printing_without_a_browser_says_what_is_needed(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    with pytest.raises(FileNotFoundError, match="needs one of chromium"):
        find_browser()
