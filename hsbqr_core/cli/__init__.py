"""The `hsbqr` command."""
