"""Prints the manual page of bayescope-cli, made from the program's own --help."""
import os
import re
import subprocess
import sys

HEAD = r""".TH BAYESCOPE-CLI 1
.SH NAME
bayescope\-cli \- sequential Bayesian inference on nonlinear structures, without a display
.SH SYNOPSIS
.B bayescope\-cli
.I COMMAND
.RI [ OPTION ...]
.SH DESCRIPTION
A
.I SCENARIO
is a JSON file, or the name of a built-in example.
.SH COMMANDS"""

TAIL = """.SH EXIT STATUS
0 when done; 1 if a filter failed, whose rows so far are written; 2 for bad usage or input, or if a
file cannot be written.
.SH SEE ALSO
.BR bayescope (1),
and the manual in share/doc/bayescope under the installation's prefix."""


def help_of(program: str, *command: str) -> str:
    environment = {**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": ""}
    done = subprocess.run([program, *command, "--help"], env=environment, check=True, capture_output=True)
    return done.stdout.decode()


def roff(text: str) -> str:
    plain = text.replace("\\", r"\e").replace("-", r"\-")
    return r"\&" + "".join(c if c.isascii() else rf"\[u{ord(c):04X}]" for c in plain)


def main(program: str) -> None:
    print(HEAD)
    for name in re.findall(r"^  ([a-z-]+) ", help_of(program), re.MULTILINE):
        usage, summary, *rest = help_of(program, name).split("\n\n")
        print(".SS", roff(usage.split("bayescope-cli ")[-1]))
        print(roff(" ".join(summary.split())))
        for flag, meaning in re.findall(r"^  (-.*?)  +(.*)", "\n".join(rest), re.MULTILINE):
            if "--help" not in flag:
                print(f".TP\n.B {roff(flag)}\n{roff(meaning)}")
    print(TAIL)


if __name__ == "__main__":
    main(sys.argv[1])
