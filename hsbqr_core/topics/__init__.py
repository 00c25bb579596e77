"""What do we say? Each topic names the results that it needs, and turns them into sections."""
