"""Users' files to a panel, in stages: decode, table, select, join, interpret. `reading.py` runs them."""
