"""The calls that a script or a notebook makes: `simulate`, `open_run` and `Run`. Import them from `ocpflow`."""
