"""Opening a saved data set as it was saved, although the reader of files has changed since."""
