"""Some programs end a line after a minus sign, and the next line then shows a positive number."""

import re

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


def may_strand_a_minus(text: str, width: float, size: int, bold: bool) -> bool:
    """Whether a line of `width` points could end between a number and its sign."""

    def length(words: str) -> float:
        return size * sum(_WIDTHS[bold].get(character, _USUAL) for character in words) / 1000

    line, slack = "", _KERNING * width
    for piece in re.findall(r" ?\S+?(?:(?<=[a-z])-|(?= )|$)", text):
        sign = re.match(r" \(?-(?=\d)", piece)
        if sign and length(line + sign[0]) - slack < width < length(line + piece) + slack:
            return True
        line = piece.lstrip() if length(line + piece) > width else line + piece
    return False
