"""Prints "N passed, N failed" over the TAP cases in Meson's JSON test log."""
import json
import sys
from pathlib import Path


def count(log: Path) -> tuple[int, int, int]:
    passed = failed = skipped = 0
    for entry in map(json.loads, log.read_text().splitlines()):
        lines: list[str] = entry.get("stdout", "").splitlines()
        ok = [line for line in lines if line.startswith("ok ")]
        skips = sum("# SKIP" in line for line in ok)
        failures = sum(line.startswith("not ok ") for line in lines)
        passed += len(ok) - skips
        skipped += skips
        # A program that crashes reports no failing case of its own.
        failed += max(failures, entry["result"] not in ("OK", "SKIP"))
    return passed, failed, skipped


def main() -> None:
    log = Path(sys.argv[1])
    passed, failed, skipped = count(log) if log.exists() else (0, 1, 0)
    print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))


if __name__ == "__main__":
    main()
