"""Writes docs/reference from the code. Run it with `make docs`."""

from pathlib import Path

from docs.generator import api, codes, commands, documents

FOLDER = Path(__file__).parents[1] / "reference"
_NOTICE = "<!-- Generated from the code by `make docs`. Edit the code, and not this page. -->"


def files() -> dict[str, str]:
    """The text of each file, by its name."""
    pages = {"commands.md": commands.page(), "codes.md": codes.page(), **documents.pages(), **api.pages()}
    return {name: "\n\n".join([_NOTICE, *blocks]) + "\n" for name, blocks in pages.items()} | documents.schema_files()
