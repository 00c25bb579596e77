"""The first stage: bytes to sheets of cells."""
