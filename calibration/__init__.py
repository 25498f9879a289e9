"""The scripts that write the tuned constants in src/ocpflow/data/. README.md lists them."""
