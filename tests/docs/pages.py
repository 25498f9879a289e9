"""Find a page's examples. Run as a script on a page, it runs them in order in the current folder.

Python blocks share their variables, and a shell block's `cd` holds for the blocks after it.
"""

import os
import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def examples(page):
    """(language, line of the opening fence, code) of each block that is meant to run."""
    text = page.read_text(encoding="utf-8")
    return [
        (block[2], text.count("\n", 0, block.start()) + 1, textwrap.dedent(block[3]))
        for block in FENCE.finditer(text)
        if block[2] in ("sh", "bash", "python")
    ]


def run(page):
    variables = {"__name__": "__main__"}
    for language, line, code in examples(page):
        print(f"--- {page.name}, line {line}", flush=True)
        if language == "python":
            exec(compile("\n" * line + code, page, "exec"), variables)
            continue
        with tempfile.NamedTemporaryFile("r") as where:
            script = f'{code}\npwd > "$0"'
            subprocess.run(["bash", "-euo", "pipefail", "-c", script, where.name], check=True)
            os.chdir(where.read().rstrip("\n"))


if __name__ == "__main__":
    run(Path(sys.argv[1]))
