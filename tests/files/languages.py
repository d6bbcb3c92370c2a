"""The words and number formats of simulated tables in several languages."""

from typing import NamedTuple


class Language(NamedTuple):
    headings: str  # Age, region, sex, year, migrants, population and rate per 1,000.
    ages: str  # A single year, a group, an open group, all ages and an unknown age.
    regions: str
    sexes: str  # The two sexes, then their total.
    text: str  # A title and a source.
    decimal: str
    thousands: str
    encodings: str


LANGUAGES = {
    "English": Language(
        "Age|Region|Sex|Year|Migrants|Population|Rate per 1,000",
        "{} years|{} to {} years|{} years and over|All ages|Not stated",
        "Arnvale|Old Town|Lunmere",
        "Males|Females|Total",
        "Table 3. Internal migration by age|Source: simulated",
        ".",
        ",",
        "cp1252",
    ),
    "German": Language(
        "Altersgruppe|Kreis|Geschlecht|Jahr|Fortzüge|Bevölkerung|Fortzüge je 1000 Einwohner",
        "{} Jahre|{} bis unter {end} Jahre|{} Jahre und älter|Insgesamt|unbekannt",
        "Grünau|Altstadt|Weißtal",
        "männlich|weiblich|Insgesamt",
        "Tabelle 3: Wanderungsstatistik nach Alter|Quelle: simuliert",
        ",",
        ".",
        "cp1252 cp850 mac_roman",
    ),
    "Spanish": Language(
        "Edad|Provincia|Sexo|Periodo|Emigrantes|Población|Tasa por mil",
        "{} años|De {} a {} años|{} y más años|Todas las edades|No consta",
        "Peñalba|Río Seco|Almar",
        "Hombres|Mujeres|Ambos sexos",
        "Cuadro 3. Migración interior por edad|Fuente: simulación",
        ",",
        ".",
        "cp1252 mac_roman",
    ),
    "French": Language(
        "Âge|Région|Sexe|Année|Migrants|Population|Taux pour 1 000",
        "{} ans|{} à {} ans|{} ans ou plus|Ensemble|Non déclaré",
        "Belle-Île|Val-Doré|Aubrières",
        "Hommes|Femmes|Ensemble",
        "Tableau 3 : mobilité résidentielle selon l'âge|Source : données simulées",
        ",",
        "\u00a0",
        "cp1252",
    ),
    "Swedish": Language(
        "ålder|region|kön|år|Utflyttningar|Folkmängd|Flyttfrekvens per 1000",
        "{} år|{}-{} år|{}+ år|totalt|uppgift saknas",
        "Älvmåla|Österböle|Nyvik",
        "män|kvinnor|totalt",
        "Flyttningar efter region, ålder och kön|Källa: simulering",
        ",",
        " ",
        "cp1252 cp850",
    ),
    "Polish": Language(
        "Wiek|Powiat|Płeć|Rok|Emigranci|Ludność|Współczynnik na 1000",
        "{} lat|{}-{} lat|{} lat i więcej|Ogółem|Nieustalony",
        "Łęgowo|Stare Miasto|Źródła",
        "Mężczyźni|Kobiety|Ogółem",
        "Tablica 3. Migracje wewnętrzne według wieku|Źródło: symulacja",
        ",",
        " ",
        "cp1250",
    ),
    "Russian": Language(
        "Возраст|Регион|Пол|Год|Выбывшие|Население|Коэффициент на 1000",
        "{} лет|{}-{} лет|{} лет и старше|Всего|Не указан",
        "Заречье|Старый город|Озёрный",
        "Мужчины|Женщины|Оба пола",
        "Таблица 3. Миграция по возрасту|Источник: имитация",
        ",",
        " ",
        "cp1251",
    ),
    "Chinese": Language(
        "年龄|地区|性别|年份|迁出人口|人口|迁出率(‰)",
        "{}岁|{}-{}岁|{}岁及以上|总计|不详",
        "东河|西山|南湖",
        "男|女|合计",
        "表3 分年龄的迁移情况|资料来源：模拟",
        ".",
        ",",
        "gbk",
    ),
    "Japanese": Language(
        "年齢|地域|性別|年次|転出者数|人口|転出率(‰)",
        "{}歳|{}～{}歳|{}歳以上|総数|不詳",
        "東川|西山|南島",
        "男|女|総数",
        "第3表 年齢別の移動|資料：模擬",
        ".",
        ",",
        "cp932",
    ),
}
