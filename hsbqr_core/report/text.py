"""Text that any of the formats can hold, and the room that it takes."""

import re

_FORBIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

# Arial's widths in thousandths of the type size, plain and bold. Most other characters have the usual one.
_PLAIN = {
    191: "'", 222: 'ijl', 260: '|', 278: ' !,./:;I[\\]ft', 333: '()-`r', 334: '{}', 355: '"', 389: '*',
    469: '^', 500: 'Jcksvxyz', 584: '+<=>~', 611: 'FTZ', 667: '&ABEKPSVXY', 722: 'CDHNRUw', 778: 'GOQ',
    833: 'Mm', 889: '%', 944: 'W', 1015: '@',
}  # fmt: skip
_BOLD = {
    238: "'", 278: ' ,./I\\ijl', 280: '|', 333: '!()-:;[]`ft', 389: '*r{}', 474: '"', 500: 'z',
    584: '+<=>^~', 611: '?FLTZbdghnopqu', 667: 'EPSVXY', 722: '&ABCDHKNRU', 778: 'GOQw', 833: 'M',
    889: '%m', 944: 'W', 975: '@',
}  # fmt: skip
_USUAL = 556
_WIDTHS = [{c: width for width, chars in face.items() for c in chars} for face in (_PLAIN, _BOLD)]
_KERNING = 0.01  # of a line: how far a program's own measure may differ


def printable(text: object) -> str:
    """Control characters, and the others that XML forbids, become spaces."""
    return _FORBIDDEN.sub(" ", str(text))


def text_width(text: str, size: float, bold: bool = False) -> float:
    """In the unit of `size`, if set in Arial. East Asian characters are square."""
    return size * sum(_WIDTHS[bold].get(c, _USUAL if c < "\u2e80" else 1000) for c in text) / 1000


def wrapped(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """Its lines in a box of `width`. Joined, they give the text back."""
    lines, used = [""], 0.0
    for word in re.findall(r"\S+\s*|\s+", text):
        for piece in word if text_width(word.rstrip(), size, bold) > width else [word]:
            if used and used + text_width(piece.rstrip(), size, bold) > width:
                lines.append("")
                used = 0
            lines[-1] += piece
            used += text_width(piece, size, bold)
    return lines


def may_strand_a_minus(text: str, width: float, size: float, bold: bool) -> bool:
    """Whether a line could end between a number and its sign, so that the next shows a positive number."""
    line, slack = "", _KERNING * width
    for piece in re.findall(r" ?\S+?(?:(?<=[a-z])-|(?= )|$)", text):
        sign, whole = re.match(r" \(?-(?=\d)", piece), text_width(line + piece, size, bold)
        if sign and text_width(line + sign[0], size, bold) - slack < width < whole + slack:
            return True
        line = piece.lstrip() if whole > width else line + piece
    return False
