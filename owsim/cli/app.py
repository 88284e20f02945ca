"""The command line: it gathers the commands and turns errors into messages and exit statuses."""

import atexit
import gc
import importlib
import io
import sys
import warnings
from functools import cache
from typing import Annotated, Any

import typer

from owsim.cli.column_flags import rewrite_column_flags
from owsim.cli.terminal import tell
from owsim.errors import InputError, InputWarning, PolicyError
from owsim.version import __version__, engine

# Each is a function in the module of the same name in commands/. The help lists them in this order.
_COMMANDS = (
    "run", "check", "init", "compare", "study", "report", "calibrate", "fmeca", "drivetrain",
    "tornado", "uncertainty", "trace", "workbook", "import_windio", "import_wombat", "schema",
)  # fmt: skip
_HELP = ["-h", "--help"]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"owsim {__version__}, {engine()} engine")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", metavar="", callback=_show_version, is_eager=True, help="Show the version."
        ),
    ] = False,
) -> None:
    """Simulate operation and maintenance of offshore wind farms.

    Begin with: owsim run owez
    """


def build_app() -> typer.Typer:
    from owsim.cli.commands import climate, reliability, vessels  # groups of commands

    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": _HELP},
    )
    for name in _COMMANDS:
        app.command()(getattr(importlib.import_module(f"owsim.cli.commands.{name}"), name))
    climate.register(app)
    reliability.register(app)
    vessels.register(app)
    return app


@cache
def _command() -> Any:
    command = typer.main.get_command(build_app())
    _mend_help(command)
    return command


def _mend_help(command: Any) -> None:
    """typer shows its own switch as `--help <bool>`, as if it took a value."""
    command.get_help_option(typer.Context(command, help_option_names=_HELP)).metavar = ""
    for below in getattr(command, "commands", {}).values():
        _mend_help(below)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    tell(f"Warning: {message}", style="yellow")


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0, with 2 for input that the user must mend, with 130 after Ctrl-C, or with 1."""
    atexit.register(gc.freeze)  # collecting on the way out takes a tenth of a short command
    gc.set_threshold(50_000)  # and so does collecting again and again during the imports
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a terminal may lack a name's letters
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = _show_warning
        try:
            command = _command()
            arguments = sys.argv[1:] if arguments is None else arguments
            command(rewrite_column_flags(command, arguments), prog_name="owsim")
        except (InputError, PolicyError) as error:
            tell(f"Error: {error}", style="red")
            sys.exit(2)
        except OSError as error:
            tell(f"Error: {error}", style="red")
            sys.exit(1)
        except KeyboardInterrupt:  # before a command has begun; typer sees to the rest
            sys.exit(130)
