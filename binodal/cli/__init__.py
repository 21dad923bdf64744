"""The `binodal` command. Commands import what they need when they run, so that help is instant."""

import inspect
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from binodal.cli import charts, fitting, properties, validation
from binodal.cli.output import note
from binodal.core.errors import BinodalError
from binodal.core.pointwise import SKIP_HINT
from binodal.version import __version__

__all__ = ["main"]

# The library's advice, in the command line's terms.
_REWORDED = {
    SKIP_HINT: "Add --skip-errors to leave such points blank.",
    " (at index 0)": "",
    "Use state()": "Use `binodal state`",
    'phase="liquid"': "--phase liquid",
    "give its Tc, pc and omega": "give --Tc, --pc and --omega",
    "fit_cubic()": "`binodal tune`",
    "with fit()": "with `binodal fit`",
}
# typer has moved its exceptions between versions; this is their common base in all of them.
_UsageError: Any = next(base for base in typer.BadParameter.__mro__[::-1] if hasattr(base, "format_message"))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"binodal {__version__}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Pure fluids on and inside the saturation dome.

    Examples:
      binodal sat propane --T 25degC
      binodal zchart pentane --out zchart.png
      binodal compare propane --property h_vap
    """


def _help(function: Any) -> str:
    return (inspect.getdoc(function) or "").replace("Examples:", "\b\nExamples:")


def _app() -> typer.Typer:
    settings = {"help_option_names": ["-h", "--help"], "max_content_width": 110}
    app = typer.Typer(
        add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False, context_settings=settings
    )
    app.callback(help=_help(_top))(_top)
    for command in (*properties.COMMANDS, *charts.COMMANDS, *validation.COMMANDS, *fitting.COMMANDS):
        app.command(help=_help(command), short_help=_help(command).partition("\n")[0])(command)
    return app


def _fail(message: str) -> int:
    for library, command_line in _REWORDED.items():
        message = message.replace(library, command_line)
    note(f"Error: {message}")
    return 2


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line. The exit status is 0, 1 if --fail-above was exceeded, or 2 for a mistake."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console in an old code page lacks "ω" and "–"
            stream.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: note(str(message))
            status = _app()(words or ["--help"], prog_name="binodal", standalone_mode=False)
        sys.stdout.flush()
    except _UsageError as error:
        where = error.ctx.command_path if getattr(error, "ctx", None) else "binodal"
        return _fail(f"{error.format_message()} See `{where} --help`.")
    except BinodalError as error:
        return _fail(str(error))
    except BrokenPipeError:  # as after `| head`; keep Python from complaining again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        return _fail(f"Cannot use {error.filename}: {error.strerror}." if error.filename else str(error))
    except (KeyboardInterrupt, typer.Abort):
        return 130
    return status or 0
