"""What the words around a series say: what it is, whose, in which units, and what is not understood."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from hsbqr_core.sources import unit_words
from hsbqr_core.sources.files import vocabulary
from hsbqr_core.sources.files.cells import folded, words
from hsbqr_core.sources.files.countries import is_listed
from hsbqr_core.sources.files.interpret.economy import economy_in, short_name
from hsbqr_core.sources.paths.request import Wanted
from hsbqr_core.sources.paths.tables import TableSeries

# By risk: the words that name its series, and others that may stand beside them.
_NAMES = {
    "inflation": {"inflation", "cpi", "cpiu", "cpih", "hicp", "ipc", "consumer"},
    "unemployment": {"unemployment", "unemp", "unrate", "jobless"},
    "house prices": {"hpi", "rppi", "house", "housing", "home", "residential"},
}
_BESIDE_NAMES = {
    "growth": {"output", "economic", "economy"},
    "inflation": {"price", "prices", "headline", "items", "urban", "consumers", "harmonised", "harmonized"},
    "unemployment": {"civilian", "ilo", "lfs", "labour", "labor", "force"},
    "house prices": {"price", "prices", "property", "inflation"},
}
_CONNECTIVES = {"a", "an", "and", "are", "as", "at", "by", "for", "from", "in", "is", "of", "on", "the", "to"}
_SCENARIO = re.compile(
    r"\b(base(line)?|advers\w*|severe\w*|stress\w*|scenarios?|shocks?|(up|down)side|"
    r"central(?! tendency)|recession|downturn|mild|moderate|acs|case|alternative|optimistic|pessimistic|"
    r"supervisory|median|mean)\b",
    re.IGNORECASE,
)
_MONTHS = (
    *("jan", "january", "feb", "february", "mar", "march", "apr", "april", "may", "jun", "june", "jul"),
    *("july", "aug", "august", "sep", "sept", "september", "oct", "october", "nov", "november", "dec"),
    "december",
)
# Words that say who made a forecast and when. They change neither the series nor its unit.
_NEUTRAL = {
    *_CONNECTIVES,
    *_MONTHS,
    *("spring", "summer", "autumn", "fall", "winter", "all", "total", "figure", "figures", "data", "value"),
    *("values", "path", "series", "forecast", "forecasts", "projection", "projections", "projected"),
    *("estimate", "estimates", "outlook", "view", "house", "staff", "our", "own", "bank", "consensus"),
    *("survey", "round", "latest", "current", "new", "updated", "revised", "final", "draft", "table"),
    *("sheet", "summary", "key", "macroeconomic", "economic", "variable", "variables", "indicator"),
    *("indicators", "test", "actual", "history", "historical", "prognose", "date", "period", "time"),
    *("expressed", "shown", "unless", "otherwise", "noted", "stated", "note", "notes", "unit", "units"),
    *("obs", "over", "compared", "with"),
}
# Words that make it another series than the target, unless they are in the target's own name.
_OTHER = {
    *vocabulary.NOT_GDP_ITSELF.union(*_NAMES.values()),
    *("gnp", "gni", "gdi", "pce", "core", "underlying", "trend", "global", "prices", "employment", "yield"),
    *("interest", "policy", "swap", "exchange", "spread", "equity", "stock", "income", "estate", "wages"),
    *("business", "industrial", "production", "sales", "profits", "percentile", "quantile", "lower"),
    *("upper", "range", "tendency", "low", "high", "minimum", "maximum", "trough"),
} - {"forecast", "house"}
# Words by which a title or a footnote may be giving a unit that is not understood.
_TIME = {
    *("year", "years", "yearly", "annual", "quarter", "quarters", "quarterly", "q"),
    *("month", "months", "half"),
}
_COMPARING = {
    "sequential",
    "sequentially",
    "pace",
    "basis",
    "earlier",
    "before",
    "ago",
    "against",
    "preceding",
}
_NEGATION = {"not", "no", "non", "except", "rather", "moving", "average", "rolling"}
_REVISION = re.compile(
    r"revisions?\b|\brev\b|(previous|last|prior|earlier|old).(forecast|projection|round|vintage)|"
    rf"(change|differen\w+) (from|since|vs\.?) (the )?({'|'.join(_MONTHS)})",
    re.IGNORECASE,
)
_PER_HEAD = re.compile(r"per.(capita|head|person)", re.IGNORECASE)
_REGION = re.compile(
    r"(developing|emerging|advanced|latin) \w+|european union|\b(asia|africa|world|global|eu\d*|oecd)\b", re.I
)
_DATE_OR_MARK = re.compile(r"(19|20)\d\d[ :-]?q[1-4]|q[1-4][ -]?(19|20)\d\d|\([a-z]\)", re.IGNORECASE)
_SOURCE = re.compile(r"\b(sources?|quelle)\b.*?(?=\bnotes?\b|$)", re.IGNORECASE)
_FREQUENCY = re.compile(
    r"\b(quarter(ly|s)?|annual|year(ly|s)?|cy|date|macroeconomic|variables?|path)\b", re.I
)


@dataclass(frozen=True, eq=False)
class Heading:
    """One series' words, read in the light of the target."""

    series: TableSeries
    wanted: Wanted
    is_among_scenarios: bool = False  # then a heading such as "Trade war" under a title of GDP is a name

    @cached_property
    def scenario_names(self) -> list[str]:
        """The labels that only name its scenario."""
        names = []
        for text, role in self.series.labels:
            is_only_a_name = not role and not self._names_target(text) and not _speaks_of_units(text)
            is_something_else = _OTHER & set(words(text)) or economy_named(text)
            is_by_place = self.is_among_scenarios and self.is_titled and not is_something_else
            if (role == "scenario" and not self._names_target(text) and not _is_other_variable(text)) or (
                is_only_a_name and (says_scenario(text) or is_by_place)
            ):
                names.append(text)
        return names

    @cached_property
    def labels(self) -> list[str]:
        """The other labels, which say what it measures."""
        return [label.text for label in self.series.labels if label.text not in self.scenario_names]

    @property
    def text(self) -> str:
        """As it is shown and chosen."""
        return ", ".join(dict.fromkeys(self.labels or self._naming_titles))

    @cached_property
    def is_named(self) -> bool:
        return any(self._names_target(label.text) for label in self.series.labels)

    @property
    def is_titled(self) -> bool:
        return not self.is_named and bool(self._naming_titles)

    @property
    def is_under_other_title(self) -> bool:
        return not self._naming_titles and any(map(_is_other_variable, self._titles))

    @cached_property
    def unknown(self) -> list[str]:
        """The words of its heading that are not understood. A title that names the series is its heading."""
        texts = [*self.labels, *(self._naming_titles[:1] if self.is_titled else ())]
        if self.economy in self.series.having("country"):  # an economy that is not listed
            texts.remove(self.economy)
        return self._unknown_in(texts)

    @property
    def unexplained(self) -> list[str]:
        """Those of the unknown words that do not name another series, and so may change its unit."""
        return [word for word in self.unknown if word not in _OTHER and not vocabulary.realness(word)]

    @cached_property
    def realness(self) -> int:
        """1 for volumes, -1 for current prices, 0 where nothing is said."""
        places = (self.labels, self._titles, self._footnotes)
        return next(filter(None, (vocabulary.realness(" ".join(texts)) for texts in places)), 0)

    @cached_property
    def objection(self) -> str | None:
        """Why it is not the target, as in "is in current prices"; None if it may be."""
        own = f"{self.wanted.column} {self.wanted.label}"
        around = " ".join([*self.labels, *self._titles])
        if _REVISION.search(around.replace("_", " ")):
            return "is a revision or an earlier forecast"
        if self.realness < 0 and self.wanted.risk == "growth" and vocabulary.realness(own) >= 0:
            return "is in current prices"
        if self.realness > 0 and vocabulary.realness(own) < 0:
            return "is in constant prices"
        is_per_head = _PER_HEAD.search(around) and not _PER_HEAD.search(own)
        is_gdp = any(map(vocabulary.names_gdp, self.labels)) and not self.is_named
        return "is another series" if is_per_head or is_gdp or _OTHER & set(self.unknown) else None

    @cached_property
    def economy(self) -> str | None:
        if countries := self.series.having("country"):
            listed = (short_name(text) for text in countries if is_listed(text))
            return next(filter(None, [*listed, *map(economy_named, countries)]), countries[-1])
        titles = (text for text in self._titles if self._names_target(text) or not says_scenario(text))
        # The Federal Reserve names the economy only in its tables for other countries.
        is_fed = any(folded(name).startswith(("supervisory", "exploratory")) for name in self.scenario_names)
        return next(filter(None, map(economy_named, [*self.labels, *titles])), "US" if is_fed else None)

    @cached_property
    def own_units(self) -> frozenset[str]:
        """The units that its labels state."""
        return _units_in(self.labels)

    @cached_property
    def other_units(self) -> frozenset[str]:
        """The units that its titles and footnotes state. A footnote often says "difference" in passing."""
        in_footnotes = _units_in(self._footnotes)
        if not any(map(unit_words.says_against_baseline, self._footnotes)):
            in_footnotes -= {"deviation"}
        return _units_in(self._titles) | (in_footnotes - {"level", "log"})

    @cached_property
    def says_growth(self) -> bool:
        texts = self.labels if self.own_units or self.is_named else [*self.labels, *self._titles]
        is_change = bool(self.own_units - {"level", "annualised", "log", "average"})
        return is_change or any(vocabulary.says_growth(text) or "%" in text for text in texts)

    @cached_property
    def unclear_remark(self) -> str | None:
        """A part of a title or footnote that speaks of units, in words that are not understood."""
        texts = [text for text in (*self._titles, *self._footnotes) if self._unknown_in([text])]
        clauses = (part for text in texts for part in re.split(r"[,;:()]", text))
        for clause in clauses:
            unknown = set(self._unknown_in([clause]))
            if unknown & _COMPARING and not self.other_units:
                return clause.strip()
            if not _speaks_of_units(clause):
                continue
            if unknown & _NEGATION or (unknown and not self.other_units):
                return clause.strip()
            if unknown & _TIME and not unit_words.path_units(clause)[0]:
                return clause.strip()
        return None

    @cached_property
    def units_elsewhere(self) -> dict[str, frozenset[str]]:
        """By remark, the units that the file's name and its sheets of notes state."""
        remarks = self._about_it(self.series.elsewhere, keeps_others=False)
        return {text: units for text in remarks if (units := _units_in([text]))}

    @property
    def mentions_fourth_quarter(self) -> bool:
        texts = [*self.labels, *self._titles, *self._footnotes]
        return any(unit_words.says_fourth_quarter(_DATE_OR_MARK.sub("", text)) for text in texts)

    @cached_property
    def base(self) -> str | None:
        """The date of "2025Q4 = 100" or "since 2025Q4"."""
        return next(
            filter(None, map(unit_words.base_date, [*self.labels, *self._titles, *self._footnotes])), None
        )

    def has_fiscal_years(self, file_name: str) -> bool:
        texts = [*self.labels, *self._titles, *self._footnotes, file_name]
        return vocabulary.says_fiscal(self.series.date_heading) or any(
            map(vocabulary.says_fiscal_year, texts)
        )

    @cached_property
    def _titles(self) -> list[str]:
        """The nearest first, and the sheet's name last."""
        return self._about_it([*self.series.titles[::-1], self.series.sheet], keeps_others=not self.is_named)

    @cached_property
    def _footnotes(self) -> list[str]:
        sentences = [part for note in self.series.notes for part in re.split(r"(?<=\w\w)[.;] ", note)]
        return self._about_it(sentences, keeps_others=False)

    @cached_property
    def _naming_titles(self) -> list[str]:
        clauses = (part.strip() for title in self._titles for part in re.split(r"[:;]| - | – ", title))
        return [clause for clause in clauses if self._names_target(clause)]

    def _about_it(self, texts: Iterable[str], keeps_others: bool) -> list[str]:
        """Without sources, and without what is said of other variables alone."""
        texts = filter(None, (_SOURCE.sub("", text).strip() for text in texts))
        return [
            text for text in texts if keeps_others or self._names_target(text) or not _is_other_variable(text)
        ]

    def _names_target(self, text: str) -> bool:
        return _names(text, self.wanted.risk, self.wanted.column, self.wanted.label)

    def _unknown_in(self, texts: Iterable[str]) -> list[str]:
        kind = self.wanted.risk
        known = _NEUTRAL.union(_NAMES.get(kind, ()), _BESIDE_NAMES.get(kind, ()))
        known |= set(words(f"{self.wanted.column} {self.wanted.label}")) - _TIME
        return [word for text in texts for word in _telling_words(text) if word not in known]


def says_scenario(text: str) -> bool:
    return bool(_SCENARIO.search(text.replace("_", " "))) and not economy_named(text, whole=True)


def scenario_words(text: str) -> str:
    """What is left of a label or title to tell scenarios apart: "Adverse" of "Adverse growth (%)"."""
    rest = _FREQUENCY.sub(" ", vocabulary.without_measure(text))
    parts = re.sub(r"[()\[\],:;/$€£=]", " ", _without_economy(rest)).split()
    while parts and (parts[-1].casefold() in _CONNECTIVES - {"a"} or parts[-1] in "-–."):
        parts.pop()
    while parts and (parts[0].casefold() in _CONNECTIVES or not re.search(r"[^\W\d_]", parts[0])):
        parts.pop(0)
    return " ".join(parts)


@lru_cache(maxsize=4096)
def economy_named(text: str, whole: bool = False) -> str | None:
    """The one economy or region in the text or, with `whole`, the one that the text is."""
    text = _undotted(text)
    if is_listed(text):
        return short_name(text)
    if whole:
        return None
    region = _REGION.search(text)
    return economy_in(text) or (region[0] if region else None)


@lru_cache(maxsize=4096)
def _names(text: str, kind: str, column: str, label: str) -> bool:
    said = set(words(text))
    if kind == "growth" and vocabulary.names_gdp(text):
        return True
    if kind == "house prices" and "house" in said and not said & {"price", "prices"}:
        return False  # a house view
    own_name = set(words(vocabulary.without_measure(label))) - _NEUTRAL
    is_id = re.search(rf"(?<![^\W_]){re.escape(column)}(?![^\W_])", text, re.IGNORECASE)
    return bool(said & _NAMES.get(kind, set()) or is_id or (own_name and own_name <= said))


def _is_other_variable(text: str) -> bool:
    """An "oil price shock" is a scenario, and not a price."""
    is_variable = set(_telling_words(text)) & (
        _OTHER - {"government", "business", "policy", "global", "world"}
    )
    return bool(is_variable or vocabulary.names_gdp(text)) and not re.search("(?i)shock|scenario", text)


def _speaks_of_units(text: str) -> bool:
    return bool(
        unit_words.path_units(text)[0] or vocabulary.says_growth(text) or vocabulary.says_percent(text)
    )


def _units_in(texts: Sequence[str]) -> frozenset[str]:
    return frozenset().union(*(unit_words.path_units(text)[0] for text in texts))


def _undotted(text: str) -> str:
    return re.sub(r"\b([A-Z])\.([A-Z])\.?", r"\1\2", text)


def _without_economy(text: str) -> str:
    text = _undotted(text)
    if not (economy := economy_named(text)):
        return text
    parts = list(re.finditer(r"[^\W\d_]+", text))
    for count in (3, 2, 1):
        for first, last in zip(parts, parts[count - 1 :], strict=False):
            if economy in (short_name(text[first.start() : last.end()]), text[first.start() : last.end()]):
                return text[: first.start()] + text[last.end() :]
    return text


@lru_cache(maxsize=4096)
def _telling_words(text: str) -> tuple[str, ...]:
    """Those that are not about GDP's measure, its units, an economy, a date or a kind of scenario."""
    rest = _DATE_OR_MARK.sub(" ", _without_economy(vocabulary.without_measure(text)))
    return tuple(words(_SCENARIO.sub(" ", re.sub(r"(?i)\b(scenario|case) [a-z]\b", " ", rest))))
