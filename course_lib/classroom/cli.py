"""The `course` command. Each module in `commands` adds its own parser."""

import argparse
import io
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from course_lib.classroom import commands
from course_lib.classroom.commands import lab
from course_lib.installation import REINSTALL, missing_packages


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every console can show every name
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="course", description="Stochastic optimization course")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").add_parser(subparsers)
    argv = list(sys.argv[1:] if argv is None else argv)
    argv, lab_flags = lab.split_flags(argv) if argv[:1] == ["lab"] else (argv, [])
    arguments = parser.parse_args(argv, argparse.Namespace(lab_flags=lab_flags))
    if missing := ", ".join(missing_packages()):
        print(f"course: this release also needs {missing}. {REINSTALL}", file=sys.stderr)
    try:
        return arguments.command(arguments)
    except (ValueError, OSError) as error:
        print(f"course: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
