"""Files of any common shape, read cell by cell into quarterly series."""
