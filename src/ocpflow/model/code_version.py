"""Names the code that is running, more exactly than the number of its release does."""

import contextlib
import hashlib
import json
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path

from ocpflow import __version__

_PACKAGE = Path(__file__).resolve().parents[1]


@cache
def code_version() -> str:
    """Return the release, the git commit if it is known, and a digest of the source: `0.1.0+g1a2b3c4.5d6e7f80`.

    The digest covers the package's Python files. It is the same for a checkout and a wheel of the same source,
    and it changes with an edit that was never committed.
    """
    digest = hashlib.sha256()
    for file in sorted(path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("[!.]*.py")):
        digest.update(file.encode() + b"\0" + (_PACKAGE / file).read_bytes() + b"\0")
    commit = _commit()
    return f"{__version__}+{f'g{commit[:7]}.' if commit else ''}{digest.hexdigest()[:8]}"


def _commit() -> str | None:
    """The commit of the checkout that holds the package, or the one that pip installed from a git address."""
    with contextlib.suppress(OSError, subprocess.SubprocessError, metadata.PackageNotFoundError, ValueError, KeyError):
        if _PACKAGE.parent.name == "src" and (_PACKAGE.parents[1] / ".git").exists():
            command = ["git", "rev-parse", "HEAD"]
            return subprocess.run(command, cwd=_PACKAGE, capture_output=True, text=True, check=True, timeout=10).stdout
        origin = json.loads(metadata.distribution("ocpflow").read_text("direct_url.json") or "{}")
        return str(origin["vcs_info"]["commit_id"])
    return None
