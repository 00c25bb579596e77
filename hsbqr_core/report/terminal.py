"""Sections as text, for a terminal."""

from hsbqr_core.report.section import Section, Table


def section_text(section: Section) -> str:
    """Its words, figures and tables. A command says the checks apart from these, and draws no chart."""
    head = [section.title, *section.text, *(f"  {tile.label:<36}{tile.value:>8}" for tile in section.tiles)]
    foot = [*(f"{name}: {value}" for name, value in section.facts.items()), *section.notes]
    blocks = ["\n".join(filter(None, head)), *map(table_text, section.tables), "\n".join(filter(None, foot))]
    return "\n\n".join(filter(None, blocks)) + "\n"


def table_text(table: Table) -> str:
    """Its title, cells and notes. Numbers among the cells get the table's digits."""
    table = table.starred()
    cells = table.text.to_string(index=False, na_rep="", float_format=f"{{:z.{table.digits}f}}".format)
    return "\n\n".join(filter(None, [table.title, cells, "\n".join(table.notes)]))
