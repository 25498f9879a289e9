import sys

from ocpflow.cli.main import main

sys.exit(main())
