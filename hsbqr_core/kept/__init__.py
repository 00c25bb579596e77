"""What did we say last time, and why has it moved? Outlooks kept under a name, with the data behind them."""
