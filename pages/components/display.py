"""Putting text, charts and tables on the page. Anything that may hold a user's words goes through here."""

import html
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

import pandas as pd
import streamlit as st

from hsbqr_core.charts.blocks import is_long, last_ten_years
from hsbqr_core.csv_export import to_csv
from hsbqr_core.report.chart import Chart
from hsbqr_core.report.plotly_figure import PLOTLY_CONFIG, plotly_figure
from hsbqr_core.wording.headline import Tile, without_hints
from pages.components import choices

Built = TypeVar("Built")

_CODE_SPAN = re.compile(r"(`[^`\n]+`)")
_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Addresses and :shortcodes: are recognised even when escaped, so a word joiner breaks them up.
_RECOGNISED = re.compile(r"(:(?=[/\w+-])|www(?=\.)|@)", re.IGNORECASE)


def literal(text: str) -> str:
    """Markdown that shows `text` as it is, but for `code` in backticks."""
    parts = _CODE_SPAN.split(" ".join(without_hints(text).split()))
    parts[::2] = [_PUNCTUATION.sub(r"\\\1", _RECOGNISED.sub("\\1\u2060", part)) for part in parts[::2]]
    return "".join(parts)


def answer(sentence: str, *more: str) -> None:
    """The plain sentence that a page opens with, and a paragraph for each of `more`."""
    detail = "".join(f'<p class="detail">{html.escape(without_hints(line))}</p>' for line in more if line)
    st.html(f'<h1 class="answer">{html.escape(sentence)}</h1>{detail}')


def notes(lines: Iterable[str | None]) -> None:
    """Small print. Empty lines are passed over."""
    if shown := [literal(line) for line in lines if line]:
        st.caption("  \n".join(shown))


def fold(label: str, draw: Callable[[], None], is_linked: bool = False) -> None:
    """Nothing behind it is fitted or drawn until it is opened, by a click or by a link to a part of it."""
    box = st.expander(label, is_linked, key=f"fold_{label}", on_change="rerun")
    if box.open:
        with box:
            draw()


def fine_print(lines: Iterable[str | None]) -> None:
    """For notes that do not change what the reader would do. Never for a warning."""
    if shown := list(filter(None, lines)):
        with st.expander("Notes on the data and the method"):
            notes(shown)


def warnings(lines: Iterable[str | None]) -> None:
    for line in filter(None, lines):
        st.warning(literal(line))


def info(text: str) -> None:
    st.info(literal(text))


def show_tiles(tiles: Sequence[Tile], versus: str | None = None, explain: bool = True) -> None:
    """Figures side by side, each with its change."""
    for column, tile in zip(st.columns(len(tiles)), tiles, strict=True):
        is_flat = not re.search("[1-9]", tile.change or "")
        with column.container(gap=None):
            st.metric(
                tile.label,
                tile.value,
                tile.change,
                delta_color="off" if is_flat else "inverse" if tile.higher_is_worse else "normal",
                delta_arrow="off" if is_flat else "auto",
                delta_description=versus if tile.change else None,
            )
            notes([tile.explanation if explain else None])


def show_chart(chart: Chart, download: bool = True, font_size: int = 14) -> None:
    """Titles are unique on a page, so they name the widgets and the downloads."""
    has_range = download and is_long(chart)
    is_recent = has_range and choices.stored().get("years") == "10"
    chart = last_ten_years(chart) if is_recent else chart
    figure = plotly_figure(chart, st.context.theme.type == "dark", font_size)
    config = PLOTLY_CONFIG | {"toImageButtonOptions": {"filename": _file_name(chart.title), "scale": 2}}
    with st.container(gap=None):
        _heading(chart.title, chart.numbers if download else None, is_recent if has_range else None)
        st.plotly_chart(figure, config=config, key=f"chart_{chart.title}")
        notes([chart.caption])


def show_charts(charts: Sequence[Chart]) -> None:
    """Two abreast. One that is alone takes the whole width."""
    for first in range(0, len(charts), 2):
        columns = st.columns(min(len(charts), 2), gap="medium")
        for column, chart in zip(columns, charts[first:], strict=False):
            with column:
                show_chart(chart)


def kept(slot: str, identity: Hashable, build: Callable[[], Built]) -> Built:
    """Slow charts are built once for each `identity`."""
    slots = st.session_state.setdefault("kept_charts", {})
    if slot not in slots or slots[slot][0] != identity:
        slots[slot] = (identity, build())
    return slots[slot][1]


def show_table(
    title: str,
    numbers: pd.DataFrame,
    text: pd.DataFrame,
    explanations: Iterable[str] = (),
    best: Iterable[tuple[int, str]] = (),
) -> None:
    """Shows `text`, and offers `numbers` for download. `best` holds the row and heading of cells to mark."""
    cells = text.astype(str).map(literal)
    for cell in best:
        cells.loc[cell] = f":blue-background[**{cells.loc[cell]}**]"
    with st.container(gap="xsmall"):
        _heading(title, numbers)
        st.table(cells.rename(columns=literal), hide_index=True, border="horizontal")
        notes(explanations)


def show_grid(title: str, table: pd.DataFrame) -> None:
    """For long tables: it scrolls, sorts and searches, and shows its cells as plain text."""
    with st.container(gap="xsmall"):
        _heading(title, table)
        st.dataframe(table, hide_index=True, column_config={"Status": {"width": "medium"}})


def _heading(title: str, numbers: pd.DataFrame | None, is_recent: bool | None = None) -> None:
    """`is_recent` is given for a long chart. One choice of years serves them all."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(f'<h2 class="title">{html.escape(title)}</h2>')
        if is_recent is not None:
            st.button(
                "All years" if is_recent else "Last 10 years",
                key=f"years_{title}",
                on_click=choices.choose,
                kwargs={"years": "" if is_recent else "10"},
                type="tertiary",
                icon=f":material/zoom_{'out' if is_recent else 'in'}:",
            )
        if numbers is not None:
            download("CSV", title, numbers)


def download(label: str, title: str, numbers: pd.DataFrame) -> None:
    """A button that saves `numbers` as CSV, in a file named after `title`."""
    st.download_button(
        label,
        lambda: to_csv(numbers).encode("utf-8-sig"),
        f"{_file_name(title)}.csv",
        "text/csv",
        key=f"download_{title}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def _file_name(title: str) -> str:
    return re.sub(r"\W+", "-", title).strip("-").lower()
