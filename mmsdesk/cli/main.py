"""Choosing the command, and turning its outcome into an exit status."""

import argparse
import errno
import io
import multiprocessing
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path

from mmsdesk.fitting.processes import WORKERS
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.study.registry import commands
from mmsdesk.version import __version__

_NO_ROOM = (errno.ENOSPC, errno.EFBIG, errno.EIO, getattr(errno, "EDQUOT", errno.ENOSPC))


def main(argv: Sequence[str] | None = None, *, windowed: bool = False) -> int:
    """Run a command or open the window, and return the exit status.

    A windowed program has no console, so it reports on opening the window in a dialog.
    """
    windowed = windowed or sys.stderr is None
    _prepare_streams()
    multiprocessing.freeze_support()
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words and words[0] in commands():
            return _run_command(words[0], words[1:])
        return _open_window(words, windowed)
    except InputError as error:
        print(f"mmsdesk: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        # As in `mmsdesk read FILE | head`. Windows calls a closed pipe an invalid argument.
        closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
        is_closed = isinstance(error, BrokenPipeError) or closed_on_windows
        if not (is_closed or error.errno in _NO_ROOM):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python would complain again at exit.
        if not is_closed:
            print(f"mmsdesk: {Message('export.output_failed', cause=str(error.strerror).lower())}", file=sys.stderr)
        return 0 if is_closed else 1


def _prepare_streams() -> None:
    """Print the same bytes on every system. Windows would change the encoding and line ends."""
    for name, newline in (("stdout", "\n"), ("stderr", None)):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115  Open until the program ends.
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline=newline)


def _run_command(name: str, words: Sequence[str]) -> int:
    command = import_module(f"mmsdesk.cli.{name}")
    parser = argparse.ArgumentParser(f"mmsdesk {name}", description=command.__doc__, allow_abbrev=False)
    command.add_arguments(parser)
    command.run(parser.parse_args(words))
    sys.stdout.flush()
    if notice := WORKERS.take_notice():
        print(notice, file=sys.stderr)
    return 0


def _open_window(words: Sequence[str], windowed: bool) -> int:
    from mmsdesk.gui import launch  # It imports Qt only when it is used.

    if not windowed:
        arguments = _parse(words)
    else:
        said = io.StringIO()
        try:
            with redirect_stdout(said), redirect_stderr(said):
                arguments = _parse(words)
        except SystemExit as leaving:
            launch.say(said.getvalue(), failed=bool(leaving.code))
            raise
        except InputError as error:
            launch.say(str(error), failed=True)
            raise
    if arguments.self_check:
        return launch.check_self(arguments.log, [f"mmsdesk.cli.{name}" for name in commands()])
    return launch.run(arguments.file)


def _parse(words: Sequence[str]) -> argparse.Namespace:
    listing = "\n".join(f"  {name:10}{purpose}" for name, purpose in commands().items())
    parser = argparse.ArgumentParser(
        "mmsdesk",
        usage="mmsdesk [FILE]\n       mmsdesk COMMAND ...\n       mmsdesk --self-check [--log LOG]",
        description="Fit model migration schedules. With no command, the window opens.",
        epilog=f"commands (each has its own --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    task = parser.add_mutually_exclusive_group()
    task.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a file to open")
    task.add_argument("--self-check", action="store_true", help="check that this copy works on this computer")
    parser.add_argument("--log", type=Path, help="add the self-check's report to this file instead of printing it")
    parser.add_argument("--version", action="version", version=f"mmsdesk {__version__}")
    arguments = parser.parse_args(words)
    if arguments.log and not arguments.self_check:
        parser.error("--log goes with --self-check")
    if arguments.file and not os.path.exists(arguments.file):  # noqa: PTH110  Path.exists raises for a bad name.
        if not arguments.file.suffix:
            parser.error(f"“{arguments.file}” is neither a file nor a command ({', '.join(commands())})")
        raise InputError.of("commands.no_such_file", name=str(arguments.file))
    return arguments
