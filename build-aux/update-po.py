#!/usr/bin/env python3
"""Renews po/bayescope.pot from the sources, the lessons and the examples, and merges it into each
catalogue. With --check it changes nothing, and fails if a catalogue lacks a string."""
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TEMPLATE = ROOT / "po" / "bayescope.pot"
SOURCES = ("src/**/*.[ch]", "ui/**/*.ui")
LESSON_KEYS = {"title", "text", "choices", "explanation", "label", "done"}
SCENARIO_PARTS = {"scenario", "set", "with", "solution", "values"}
EXAMPLE_KEYS = ("title", "description")
KEYWORDS = ("_", "N_", "C_:1c,2", "NC_:1c,2", "g_dngettext:2,3")
FORMATS = ("bsc_fail:2", "g_strdup_printf:1", "g_string_append_printf:2", "g_print:1", "g_printerr:1")


def lesson_texts(value: object, key: str, place: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, str) and key in LESSON_KEYS:
        yield place, value
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from lesson_texts(item, key, f"{place}.{index}")
    elif isinstance(value, dict):
        for name, member in value.items():
            if name not in SCENARIO_PARTS:
                yield from lesson_texts(member, name, f"{place}.{name}".lstrip("."))


def data_texts() -> Iterator[tuple[Path, str, str]]:
    for path in sorted(ROOT.glob("data/lessons/*.json")):
        for place, text in lesson_texts(json.loads(path.read_text("utf-8")), "", ""):
            yield path, place, text
    for path in sorted(ROOT.glob("data/examples/*.json")):
        example = json.loads(path.read_text("utf-8"))
        yield from ((path, key, example[key]) for key in EXAMPLE_KEYS if key in example)


def data_template() -> str:
    entries: dict[str, str] = {}
    for path, place, text in data_texts():
        entries.setdefault(
            text,
            f"#. {place}\n#: {path.relative_to(ROOT)}\n#, no-c-format\n"
            f'msgid {json.dumps(text, ensure_ascii=False)}\nmsgstr ""\n',
        )
    header = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n'
    return "\n".join([header, *entries.values()])


def extract(template: Path, scratch: Path) -> None:
    data = scratch / "data.pot"
    data.write_text(data_template(), "utf-8")
    sources = [str(path.relative_to(ROOT)) for pattern in SOURCES for path in sorted(ROOT.glob(pattern))]
    options = ["--from-code=UTF-8", "--add-comments=Translators", "--add-location=file",
               "--package-name=Bayescope", "--foreign-user", "--flag=_:1:pass-c-format",
               *(f"--keyword={keyword}" for keyword in KEYWORDS),
               *(f"--flag={function}:c-format" for function in FORMATS)]
    subprocess.run(["xgettext", *options, "-o", str(template), *sources, str(data)], cwd=ROOT, check=True)


def main(arguments: list[str]) -> int:
    if arguments not in ([], ["--check"]):
        print(__doc__, file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as scratch:
        template = Path(scratch, TEMPLATE.name) if arguments else TEMPLATE
        extract(template, Path(scratch))
        merge = ["msgmerge", "--quiet", "--update", "--backup=none", "--add-location=file"]
        command = ["msgcmp"] if arguments else merge
        statuses = [subprocess.run([*command, str(catalogue), str(template)], check=False).returncode
                    for catalogue in sorted(ROOT.glob("po/*.po"))]
    return int(any(statuses))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
