"""What a column's heading means, its unit and its sense, and which of its words are unknown."""

import re
import unicodedata
from dataclasses import dataclass

from ...common.spreadsheet.numbers import quoted
from ...common.spreadsheet.unit_names import PERCENT, UNITS, Unit

# The first meaning that fits a word of the heading is taken. "х" and "у" are Cyrillic.
_MEANINGS = {
    "output": r"out|output\w*|rocker|follower|driven|slider|psi|ψ|(theta|θ)4|выход\w*|вихід\w*"
    r"|коромысл\w*|ползун\w*|ведом\w*|пси|abtrieb\w*|ausgang\w*|salida|sortie|出力\w*|输出\w*",
    "input": r"in|input\w*|crank\w*|driver|timing|(theta|θ)2|вход\w*|вхід\w*|кривошип\w*|ведущ\w*"
    r"|antrieb\w*|eingang\w*|kurbel\w*|entrada|entrée|入力\w*|输入\w*",
    "x": r"p?[xх](?:[pims]|\d+)?|[xх](coord|pos|座標|坐标)\w*|абсцисс\w*",
    "y": r"p?[yу](?:[pims]|\d+)?|[yу](coord|pos|座標|坐标)\w*|ординат\w*",
    "z": r"p?z(?:[pims]|\d+)?|z(coord|pos)\w*",
    "body": r"orientation|body|coupler|(theta|θ)3|ориентац\w*|шатун\w*|тела",
    "angle": r"angles?|ang|rot|rotation|theta|phi|alpha|θ|φ|α|фи|угол|угла|поворот\w*|кут|winkel"
    r"|ángulo|angulo|ângulo|angolo|kąt|úhel|角度",
    "function": r"f",
    "slide": r"s|displacement|stroke|travel|lift|перемещени\w*|ход|hub|weg",
    "time": r"t|time|timestamp|время|час|zeit|temps|tiempo|tempo|czas|čas|時間|时间",
    "phase": r"phase|cycle|фаза|цикла?",
    "label": r"no?|nr|num|number|i|id|index|point|pos|pose|position|name|label|note|notes|frame"
    r"|comment\w*|unnamed|п|номер|точк\w*|положени\w*|примечани\w*|комментари\w*",
}
_PATTERNS = {meaning: re.compile(pattern) for meaning, pattern in _MEANINGS.items()}
_SLIDER = re.compile(r"slider|ползун\w*")
_ANGULAR = re.compile(r"angular|angles?|theta\d?|psi|phi|[θψφ]\d?|уго?л\w*")
_ROTATING = re.compile(rf"rocker|crank|коромысл\w*|кривошип\w*|{_ANGULAR.pattern}")
_FILLER = re.compile(r"of|the|angular|in|en|в|link|value|axis|p|[ck]oord\w*|координат\w*|звена")
_FORWARDS = re.compile(
    r"\b(?:ccw|acw|(?:counter|anti) ?clockwise|против часовой(?: стрелки)?|up)\b"
)
_BACKWARDS = re.compile(r"\b(?:cw|clockwise|по часовой(?: стрелке)?|down|downwards?)\b")
_ARGUMENT = re.compile(r"(?<=\w)\((?:x|t|φ|θ|phi|theta)\)|(?<=\b[xyXY]) ?\(s\)")
# Standing first, these are names and not units.
_ALSO_NAMES = frozenset(("in", "s", "m", "o", "h", "px", "с", "min", "foot", "second", "turn"))
_NEVER_TIMES = ("x", "y", "z", "output", "function", "body", "angle")


@dataclass(frozen=True)
class Heading:
    """A heading as written, and what is understood of it.

    `sense` is -1 for clockwise or downward values, and 0 if the heading does not say. `slides`
    tells that it names a sliding motion, and `may_slide` that it may, as "output travel" does.
    `subscript` tells that the word for its unit may be part of its name, as in "input min".
    `doubt` is a guess that the user should hear of.
    """

    column: int
    text: str = ""
    meaning: str | None = None
    unit: Unit | None = None
    sense: int = 0
    slides: bool = False
    may_slide: bool = False
    subscript: bool = False
    unknown: tuple[str, ...] = ()
    doubt: str = ""

    def __str__(self) -> str:
        return f"column {quoted(self.text) if self.text else self.column + 1}"


def read_heading(text: str, column: int = 0, *, beside_out: bool = False) -> Heading:
    """Understand a heading. Beside one that says "out", a bare "in" is no inch.

    >>> heading = read_heading("Угол кривошипа, рад")
    >>> heading.meaning, heading.unit.name
    ('input', 'rad')
    """
    phrase, forwards = _FORWARDS.subn("", " ".join(words_of(_ARGUMENT.sub("", text))))
    phrase, backwards = _BACKWARDS.subn("", phrase)
    words = phrase.split()
    names, units, doubt = _part_units(words, text, beside_out)
    unit, meaning = UNITS[units[-1]] if units else None, _meaning(names)
    if unit and (meaning in (None, "label") or (meaning, unit) == ("time", PERCENT)):
        by_unit = {"time": "time", "length": meaning and "slide"}.get(unit.measures)
        meaning = "phase" if unit == PERCENT else by_unit or None
    unknown = [w for w in names if not _FILLER.fullmatch(w) and not _meaning([w])] + units[:-1]
    travels = any(map(_PATTERNS["slide"].fullmatch, names))
    travels &= not any(map(_ROTATING.fullmatch, names))
    slider = any(map(_SLIDER.fullmatch, words)) and not any(map(_ANGULAR.fullmatch, words))
    if meaning != "x":
        unknown += [word for word in names if re.fullmatch(r"[xх]10+", word)]
    if re.match(r"\s*[-−]\s?[^\W\d]", text):
        unknown.append("-")
    return Heading(
        column,
        text,
        meaning,
        unit,
        sense=-1 if backwards else int(forwards > 0),
        slides=slider or (travels and meaning == "slide"),
        may_slide=travels,
        subscript=bool(units) and units[-1] in _ALSO_NAMES and not _is_set_off(units[-1], text),
        unknown=tuple(unknown),
        doubt=doubt,
    )


def _part_units(words: list[str], text: str, beside_out: bool) -> tuple[list[str], list[str], str]:
    """Return the words that name the column, those that are units, and any guess between them."""
    units = [w for n, w in enumerate(words) if w in UNITS and (n or w not in _ALSO_NAMES)]
    if _meaning([word for word in words if word not in units]) in _NEVER_TIMES:
        # In "x_h" or "y min" the word is a subscript.
        units = [w for w in units if UNITS[w].measures != "time" or _is_set_off(w, text)]
    if _meaning(words) in ("x", "y"):
        units = [w for w in units if w not in ("o", "foot") or _is_set_off(w, text)]
    if len(units) > 1 and (rate := re.search(r"[^\s(\[]+/\w+", text)) and words[-1] == units[-1]:
        doubt = f"{quoted(rate[0])} is taken for {units[0]}"
        return [word for word in words if word not in units], units[:1], doubt
    if len(units) > 1:
        units = [word for word in units if word not in _ALSO_NAMES] or units
    names = [word for word in words if word not in units]
    if units not in (["in"], ["turn"]):
        # In "x in mm" the word only leads to the unit, but "theta_in (deg)" is an input.
        if re.search(r"\w\s+in\s+[^\s(\[]", text, re.IGNORECASE):
            names = [word for word in names if word != "in"]
        return names, units, '"grad" is taken for degrees, not gon' * (units == ["grad"])
    if _is_set_off(units[0], text):
        return names, units, ""
    if units == ["turn"]:
        return words, [], ""
    if words[-1] != "in":
        return names, [], ""
    if beside_out or (_meaning(names) in ("angle", "input", None) and "input" not in names):
        return ["in", *(word for word in names if _meaning([word]) != "output")], [], ""
    return names, units, '"in" is taken for inches'


def _is_set_off(word: str, text: str) -> bool:
    """Tell whether a bracket, a comma or a slash marks a word as a unit."""
    return bool(re.search(rf"[(\[,/]\s*{word}\b", text, re.IGNORECASE))


def words_of(text: str) -> list[str]:
    """Cut a heading into words in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]).replace("˚", "°")
    plain = unicodedata.normalize("NFKC", spaced).casefold()
    return re.findall(r"[°%]|[^\W_]+", re.sub(r"(?<=[^\W\d])_(?=\d)", "", plain))


def _meaning(words: list[str]) -> str | None:
    if "input" in words:  # A slider is the output, unless it is called the input.
        words = [word for word in words if not _SLIDER.fullmatch(word)]
    for meaning, pattern in _PATTERNS.items():
        if any(pattern.fullmatch(word) for word in words):
            return meaning
    return None
