"""Checks that a folder of src/ includes only folders listed above it in src/meson.build."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"


def faults() -> Iterator[str]:
    order: list[str] = re.findall(r"subdir\('(\w+)'\)", (SOURCE / "meson.build").read_text())
    for rank, folder in enumerate(order):
        allowed = {folder, *order[:rank]} - ({"cli"} if folder == "app" else set())
        if folder == "app":
            allowed |= {"gtk", "gdk", "epoxy"}
        for path in sorted((SOURCE / folder).rglob("*.[ch]")):
            for included in re.findall(r'^#include ["<](\w+)/', path.read_text(), re.MULTILINE):
                if included in {*order, "gtk", "gdk", "epoxy"} - allowed:
                    yield f"{path.relative_to(SOURCE.parent)}: {folder}/ may not include {included}/"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
