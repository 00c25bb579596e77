"""The second stage: the table in a sheet, as dated series that are still cells."""
