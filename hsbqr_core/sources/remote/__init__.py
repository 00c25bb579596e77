"""Downloads. Nothing here runs, or is even imported, until the user asks for data."""
