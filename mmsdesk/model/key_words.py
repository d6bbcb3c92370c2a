"""What the words of a schedule's name or keys say about its direction and its sex."""

import re
from collections.abc import Mapping

# In lower case. A * stands for any ending.
_DIRECTIONS = {
    "in": "in inflow* inmig* inward* immigr* inmigr* imigr* arriv* entrée* entrada* entran* llegada* "
    "zuzüg* zuzug* zuwander* einwander* inflytt* invandr* innflytt* innvandr* indvandr* tilflyt* iscritt*",
    "out": "out outflow* outmig* outward* emigr* émigr* depart departure* départ départs sortie* sortant* "
    "salida* saída* fortzüg* fortzug* wegzüg* abwander* auswander* utflytt* utvandr* udvandr* fraflyt* cancellat*",
}
_SEXES = {
    "male": "m male males men man homme* masculin* hombre* varón varones homens männ* män menn mænd maschi uomini",
    "female": "f female females women woman femme* féminin* femenin* mujer* mulher* frauen weiblich kvinn* kvinder "
    "femmine donne",
}
_WORD = re.compile(r"[^\W\d_]+")


def _patterns(vocabulary: Mapping[str, str]) -> dict[str, re.Pattern[str]]:
    return {meaning: re.compile("|".join(words.replace("*", ".*").split())) for meaning, words in vocabulary.items()}


_DIRECTION_PATTERNS, _SEX_PATTERNS = _patterns(_DIRECTIONS), _patterns(_SEXES)


def direction_in(text: str) -> str | None:
    """Return "in" or "out" if the text names a direction. “Departures in 2020” is "out"."""
    named = _meanings(text, _DIRECTION_PATTERNS)
    return named[-1] if named else None


def sex_in(text: str) -> str | None:
    """Return "male" or "female" if the text names exactly one of them."""
    named = _meanings(text, _SEX_PATTERNS)
    return named[0] if len(named) == 1 else None


def _meanings(text: str, patterns: Mapping[str, re.Pattern[str]]) -> list[str]:
    words = _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    return [meaning for meaning, pattern in patterns.items() if any(map(pattern.fullmatch, words))]
