"""Guessing the code page of text that does not state one.

A table has too few words for the usual detectors, which need prose. So the words are decoded in
each code page, and the reading that looks most like one language wins.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

# The letters outside ASCII of each language, parted by spaces.
_WESTERN = """
áéíóúñü àâçéèêëîïôœùû äöüß åäöé æøåé áàâãçéêíóôõú àèéìòù áðéíóúýþæö áðíóúýæø äöõüšž àçéèíïòóú
"""
_CENTRAL = "ąćęłńóśźż áčďéěíňřšťúůýž áäčďéíľňóôšťúýž áéíóöőúüű ăâîşţ čćđšž"
_CYRILLIC = "оеаинтсрвлкдіь"
# Common characters of place names and of the headings of tables.
_HAN = (
    "年人口男女性合出入移居住民地市省北南西中山川大小上下以及不未全其他家都州江河海林安平新高田城"
    "村古天京台宁原本化建福湖岛阳区县东广龙岁龄迁总计数别率户籍流动常镇乡组"
    "區縣東臺歲齡遷總計數別戶鄉鎮歳齢総県転者府道町島岡阪崎野満詳"
)
_HANGUL = (
    "가강거경계고관광구국군금기김나남내년녀단대도동령로리마명목문미별보봉부북사산상서석성세소송수순시"
    "신안양여역연영용울원유은의이인입자장전정제종주중지진창천청체총출충타통특파평포하한합항해행호화"
)
_PUNCTUATION = frozenset("\u00a0–—‘’“”„«»…•·°ºª§€£©®±×‰¹²³†‡№،؛\u3000、。・～〜（）：，－％")
_WORD = re.compile(rb"[@-~\x80-\xff]+")
_MOST_WORDS = 400


class _Language(NamedTuple):
    encoding: str
    script: tuple[str, ...]  # How the Unicode names of its letters start.
    common: str
    # How much better than Western European Windows it must look, since it is rarer.
    handicap: float


_LANGUAGES = (
    *(
        _Language(encoding, ("LATIN",), letters, handicap)
        for encoding, alphabets, handicap in (
            ("cp1252", _WESTERN, 0),
            ("cp1250", _CENTRAL, 0.04),
            ("cp1254", "çğıİöşü", 0.04),
            ("cp1257", "āčēģīķļņšūž ąčęėįšųūž", 0.05),
            ("mac_roman", _WESTERN, 0.12),
            ("cp850", _WESTERN, 0.13),
            ("iso8859_2", _CENTRAL, 0.06),
            ("cp852", _CENTRAL, 0.16),
        )
        for letters in alphabets.split()
    ),
    _Language("cp1251", ("CYRILLIC",), _CYRILLIC, 0),
    _Language("cp866", ("CYRILLIC",), _CYRILLIC, 0.05),
    _Language("koi8_r", ("CYRILLIC",), _CYRILLIC, 0.05),
    _Language("cp1253", ("GREEK",), "αάοόιίεέτσςνηήρκλ", 0.03),
    _Language("cp1255", ("HEBREW LETTER",), "יוהלרתמאבשםנ", 0.03),
    _Language("cp1256", ("ARABIC",), "اليمونرةتبعدس", 0.02),
    _Language("cp874", ("THAI",), "านรอกเงมยลวดทสปบุัีิ่้", 0.03),
    _Language("gb18030", ("CJK",), _HAN, 0),
    _Language("cp932", ("CJK", "HIRAGANA", "KATAKANA"), _HAN, 0),
    _Language("cp949", ("HANGUL SYLLABLE",), _HANGUL, 0),
    _Language("cp950", ("CJK",), _HAN, 0.01),
    _Language("euc_jp", ("CJK", "HIRAGANA", "KATAKANA"), _HAN, 0.02),
)


def likely_code_page(data: bytes, expected: str = "cp1252") -> str:
    """Return the code page in which the words look best. `expected` wins a close contest."""
    words = [word for word in dict.fromkeys(_WORD.findall(data)) if not word.isascii()]
    sample = b" ".join(words[:_MOST_WORDS])
    texts = {each.encoding: sample.decode(each.encoding, "replace") for each in _LANGUAGES}
    settings = {encoding: _settings(text) for encoding, text in texts.items()}

    def merit(language: _Language) -> float:
        found = settings[language.encoding]
        total = sum(count * _fit(setting, language) for setting, count in found.items())
        handicap = -0.01 if language.encoding == expected else language.handicap
        return total / max(found.total(), 1) - handicap

    return max(_LANGUAGES, key=merit).encoding


def _settings(text: str) -> Counter[str]:
    """Count each character outside ASCII together with its two neighbours."""
    text = f" {text} "
    return Counter(text[at - 1 : at + 2] for at, sign in enumerate(text) if not sign.isascii())


def _fit(setting: Sequence[str], language: _Language) -> float:
    """Score a character between its neighbours, from -1 if it is absurd to 1 if it is usual."""
    before, sign, after = setting
    if sign in _PUNCTUATION or unicodedata.name(sign, "").startswith("FULLWIDTH"):
        inside_word = before.isalpha() and after.isalpha()
        return 0.3 if inside_word else 0.6 if before.isalpha() or after.isalpha() else 0.9
    if not unicodedata.name(sign, "").startswith(language.script):
        return -1
    if (before.islower() and sign.isupper()) or (sign.islower() and after.isupper()):
        return -0.5
    ascii_letters = sum(each.isascii() and each.isalpha() for each in (before, after))
    if language.script != ("LATIN",):
        if ascii_letters or (before == after == " " and language.common not in (_HAN, _HANGUL)):
            return 0
    elif not ascii_letters and not before == after == " ":
        # Accents seldom come in runs, while the letters of other scripts always do.
        return 0.2 if sign.lower() in language.common else -0.5
    return 1 if sign in language.common or sign.lower() in language.common else 0.5
