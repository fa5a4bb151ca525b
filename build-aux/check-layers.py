"""Checks that a folder of src/ includes only folders above it in docs/architecture.md, that the two
programs do not include each other, and that only app/ knows the toolkit."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = {"cli", "app"}
TOOLKIT = {"gtk", "gdk", "gsk", "epoxy", "adwaita.h"}


def documented_order() -> list[str]:
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    section = page.split("## Folders")[1].split("\n## ")[0]
    cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    return re.findall(r"`(\w+)`", " ".join(cells))


def faults() -> Iterator[str]:
    order = documented_order()
    for path in sorted((ROOT / "src").rglob("*.[ch]")):
        place = path.relative_to(ROOT)
        folder = place.parts[1]
        if folder not in order:
            yield f"{place}: docs/architecture.md does not list {folder}/"
            continue
        allowed = {folder, *set(order[: order.index(folder)]) - PROGRAMS}
        forbidden = {*order, "..", *(set() if folder == "app" else TOOLKIT)} - allowed
        for name in re.findall(r'^#\s*include ["<]([\w.]+)', path.read_text("utf-8"), re.MULTILINE):
            if name in forbidden:
                yield f"{place}: {folder}/ may not include {name}"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
