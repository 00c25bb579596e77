"""Files and downloads, turned into quarterly panels."""
