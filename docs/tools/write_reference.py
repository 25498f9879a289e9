"""Write docs/commands.md and docs/settings.md from the code. A test fails when they are out of date."""

import argparse
import re
from importlib import import_module
from pathlib import Path

from ocpflow.cli.main import COMMANDS
from ocpflow.config.values import LARGEST
from ocpflow.model.options import GAMMA, KAPPA, OPTIONS

NOTICE = "<!-- Written by `python docs/tools/write_reference.py`. Edit the code, and run that again. -->"


def commands_page():
    lines = [
        "# Commands\n",
        f"{NOTICE}\n",
        "`ocpflow COMMAND --help` prints the same. With `--json`, standard output is one JSON object. The exit status",
        "is 0 on success, 2 for input that cannot be used, 1 for work that could not be finished, and 128 plus the",
        "signal's number for a run that was stopped.\n",
        *table(("command", "does"), [(f"[`{name}`](#ocpflow-{name})", text(does)) for name, does in COMMANDS.items()]),
    ]
    for name, summary in COMMANDS.items():
        module = import_module(f"ocpflow.cli.{name.replace('-', '_')}")
        parser = argparse.ArgumentParser(description=summary[0].upper() + summary[1:] + ".", add_help=False)
        module.configure(parser)
        arguments = [action for action in parser._actions if action.help != argparse.SUPPRESS]
        is_setting = {action: name == "simulate" and action.dest in OPTIONS for action in arguments}
        examples = re.sub(r"\n +(?=ocpflow|mpiexec)", "\n$ ", module.EXAMPLE)
        lines += [f"## ocpflow {name}\n", f"{text(parser.description)}\n", f"```console\n$ {examples}\n```\n"]
        lines += table(("argument", "meaning"), [argument_row(item) for item in arguments if not is_setting[item]])
        if any(is_setting.values()):
            lines.append("It also takes every [setting](settings.md).\n")
    return "\n".join(lines)


def argument_row(action):
    choices = "{" + ",".join(map(str, action.choices)) + "}" if action.choices else action.dest.upper()
    names = action.metavar if isinstance(action.metavar, tuple) else [action.metavar or choices]
    value = [] if action.nargs == 0 else names
    usage = " ".join([*action.option_strings[-1:], *value]).replace("|", "` or `")
    required = " (required)" if action.required and action.option_strings else ""
    return f"`{usage}`", text((action.help or "") % vars(action)) + required


def settings_page():
    rows = [(f"`{option.name}`", text(option.meaning), allowed(option)) for option in (GAMMA, KAPPA, *OPTIONS.values())]
    return "\n".join(
        [
            "# Settings\n",
            f"{NOTICE}\n",
            "Each setting is a keyword of `ocpflow.simulate`, a key of a [grid](configuration.md), and a flag of",
            "`ocpflow simulate`, where `t_eq` is written `--t-eq`. Lengths are in Wigner-Seitz radii and times in",
            "1/ω_p. A setting that neither you nor the protocol gives is [chosen from Γ and κ](method.md), and the",
            "value `auto` asks for that choice in place of the protocol's.\n",
            *table(("setting", "meaning", "allowed values"), rows),
        ]
    )


def allowed(option):
    if option.kind == "choice":
        return ", ".join(f"`{choice}`" for choice in option.choices)
    if option.kind == "switch":
        return "`true`, `false`"
    if option.kind not in ("number", "whole"):
        return f"`{option.metavar}`"
    return f"{option.limits[0]:g} to {min(option.limits[1], LARGEST):g}" + (", whole" if option.kind == "whole" else "")


def text(words):
    """Help text as one line of Markdown, in which η* does not start an emphasis."""
    pieces = " ".join(words.split()).split("`")
    pieces[::2] = [re.sub(r"([*|])", r"\\\1", piece).replace("<", "&lt;") for piece in pieces[::2]]
    return "`".join(pieces)


def table(header, rows):
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return [lines[0], "|" + "---|" * len(header), *lines[1:], ""] if rows else []


PAGES = {"commands.md": commands_page, "settings.md": settings_page}

if __name__ == "__main__":
    for file_name, page in PAGES.items():
        (Path(__file__).parents[1] / file_name).write_text(page(), encoding="utf-8")
