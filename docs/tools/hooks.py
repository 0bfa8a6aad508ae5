"""MkDocs hooks: the README, the changelog and the examples join the manual."""

import os
import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]
PAGES = {"index.md": ROOT / "README.md", "changelog.md": ROOT / "CHANGELOG.md"}
LINK = re.compile(r"\[([^\]]*)\]\((?!\w+:|#)([^)#]+)(#[^)]*)?\)")


def on_files(files, config):
    sources = {page.src_uri: Path(page.abs_src_path) for page in files.documentation_pages()}
    for uri, source in PAGES.items():
        files.append(File.generated(config, uri, abs_src_path=str(source)))
    for source in (sources | PAGES).values():
        for link in LINK.finditer(source.read_text(encoding="utf-8")):
            target = (source.parent / link[2]).resolve()
            if target.is_file() and files.get_file_from_path(place := _place(target)) is None:
                files.append(File.generated(config, place, abs_src_path=str(target)))
    return files


def on_page_markdown(markdown, page, **_):
    """Links are written to work in the repository. Here they get the manual's places."""

    def moved(link):
        target = (Path(page.file.abs_src_path).parent / link[2]).resolve()
        if target.is_dir():
            return link[1]
        place = Path(os.path.relpath(_place(target), Path(page.file.src_uri).parent))
        return f"[{link[1]}]({place.as_posix()}{link[3] or ''})"

    return LINK.sub(moved, markdown)


def _place(path):
    """Of a file of the repository, in the manual."""
    if path in PAGES.values():
        return next(uri for uri, source in PAGES.items() if source == path)
    inside = path.is_relative_to(ROOT / "docs")
    return path.relative_to(ROOT / "docs" if inside else ROOT).as_posix()
