"""The flags that say how to read a user's file. `ReadOptions.from_flags` reads their values."""

from hsbqr_core.sources.panel import TARGET_FORMS

REPEATABLE = {"transform"}
# Each flag's placeholder and help.
READING_FLAGS = {
    "sheet": ("NAME", "The workbook's sheet."),
    "date_column": ("NAME", "The column of dates."),
    "country": ("NAME", "The country to take from a stacked file."),
    "target_form": ("FORM", f"What the target is: {', '.join(TARGET_FORMS)}."),
    "transform": ("NAME=CODE", "A series' transformation code, 1 to 7. May be repeated."),
    "date_order": ("ORDER", "day-first or month-first."),
    "decimal": ("MARK", "point or comma."),
    "encoding": ("NAME", "The text encoding, such as cp1250."),
}
