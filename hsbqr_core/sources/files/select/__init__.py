"""The third stage: which sheets and series to use, and what to call them."""
