"""Starting ocpflow in other processes."""

import sys
from pathlib import Path

OCPFLOW = [sys.executable, "-m", "ocpflow"]
MPIEXEC = [str(wheel)] if (wheel := Path(sys.executable).with_name("mpiexec")).exists() else ["mpiexec"]
