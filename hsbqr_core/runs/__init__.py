"""The result cache, and the workers that fill it."""
