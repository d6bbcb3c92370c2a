"""Text in the encodings that statistics offices use, and PC-Axis files that bend their format."""

import pytest

from mmsdesk.files.formats.decoding import decode
from mmsdesk.files.formats.pc_axis import pc_axis_grid
from mmsdesk.files.progress import unwatched
from tests.support import mentioning, refusal

WESTERN = "cp1252 mac_roman cp850"
WORDS = {
    "Región,Población,Peñalba,años": WESTERN,
    "Âge,Départs,Île-de-France,Rhône,Isère": WESTERN,
    "Fortzüge,Bevölkerung,männlich,Gießen": WESTERN,
    "Ålder,Kön,Malmö,Västerås": WESTERN,
    "Køn,Mænd,år,Tromsø": WESTERN,
    "Região,População,São Paulo,Pará": WESTERN,
    "Età,Forlì,più,Cantù": WESTERN,
    "Côte d’Ivoire,Åland,São Tomé,Curaçao,Türkiye,0–4": "cp1252",
    "Suðurnes,Þórshöfn,ára": "cp1252",
    "0–4,5–9": "cp1252",
    "Zürich": "cp1252",
    "Ludność,Łódź,Śląskie,Mężczyźni,Ogółem": "cp1250 iso8859_2 cp852",
    "Věk,Vystěhovalí,Středočeský,Plzeň,Muži": "cp1250 iso8859_2",
    "Életkor,Győr,Férfi,Nő,Összesen": "cp1250",
    "Yaş,İstanbul,Muğla,Kadın,Göç": "cp1254",
    "Vīrieši,Rīga,Liepāja,Cēsis,Kopā": "cp1257",
    "Amžius,Panevėžys,Šiauliai,metų": "cp1257",
    "Возраст,Выбывшие,Москва,лет,Всего": "cp1251 cp866 koi8_r",
    "Вік,Вибулі,Київ,років,Чоловіки": "cp1251",
    "Ηλικία,Σύνολο,Αττική,ετών,Άνδρες": "cp1253",
    "גיל,אוכלוסייה,ירושלים,גברים": "cp1255",
    "العمر,السكان,القاهرة,ذكور": "cp1256",
    "อายุ,ประชากร,ชาย,หญิง,รวม": "cp874",
    "年龄,迁出人口,北京,岁": "gbk",
    "年龄,男,女": "gbk",
    "地区,河北,黑龙江,广东,合计": "gbk",
    "年齡,遷出,臺北市,歲,總計": "big5",
    "年齢,転出者数,東京都,歳,総数": "cp932 euc_jp",
    "연령,전출,서울특별시,세,합계": "cp949",
    "연령,남자,여자": "cp949",
}


@pytest.mark.parametrize(
    ("words", "encoding"),
    [(words, encoding) for words, encodings in WORDS.items() for encoding in encodings.split()],
)
def test_a_few_words_show_the_encoding(words, encoding):
    text = f"{words}\n0,12,345\n"
    assert decode(text.encode(encoding))[0] == text


def test_a_stray_nul_spoils_at_most_its_own_cell():
    rows = "age,migrants\n" + "0,120\n" * 9
    text, notes = decode(f"{rows}1,\x00130\n2,1\x000\n".encode())
    assert text == f"{rows}1,130\n2,1\ufffd0\n"
    assert "line 11" in str(*mentioning("cells.stray_nul", notes))


def test_binary_data_is_not_text():
    with refusal("formats.not_text"):
        decode(bytes(range(256)) * 4)


def test_each_content_of_a_pc_axis_file_has_its_own_units():
    text = """CONTENTS="Moves";UNITS="per 1000";STUB="what";VALUES("what")="Movers","Intensity";
    UNITS("Movers")="persons";UNITS("Intensity")="per 1000";DATA=12 3.5;"""
    grid = pc_axis_grid(text, unwatched)
    assert [grid.text(row, 0) for row in (1, 2)] == ["Movers", "Intensity (per 1000)"]
    assert grid.text(0, 1) == "Moves"
