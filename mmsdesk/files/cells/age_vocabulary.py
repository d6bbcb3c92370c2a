"""The words of age labels, by the part they play. Case and accents do not matter."""

AGE = """
age ages agegroup agegrp edad edades idade idades eta alter altersgruppe altersgruppen altersjahr
altersjahre alder ålder aldur aldersgruppe åldersgrupp leeftijd leeftijdsgroep wiek wieku vek věku
věková ika ikäryhmä ikäluokka vanus vanuserühm vecums vecuma amžius amžiaus kor életkor korcsoport
korév vârsta vârste starost starosti dob dobi edat etária etário etario ηλικία ηλικίας ηλικιών yaş
возраст возрасте возрастная возрастные вік віком вікова вікові възраст старост узраст العمر عمر السن
العمرية الأعمار سن سنی גיל גילאים आयु उम्र อายุ tuổi umur usia 年龄 年齡 年齢 연령 나이
"""
YEARS = """
year years yr yrs año años ano anos an ans année années anno anni any anys jahr jahre jahren jährige
j jaar jarigen år ára árs vuotta vuotiaat vuotias v aastat aastased aastane aasta gadi gads gadu
gadiem metai metų m rok roku roky roků rokov lat lata let leta leto léta év éves évesek évesnél ani
godina godine godinu god έτος έτους ετών έτη χρονών yaşında yaşından год года лет годы рік роки
років року година години године г سنة سنوات عام عاما أعوام سال ساله שנה שנים वर्ष साल ปี tahun thn 岁
周岁 歲 歳 才 세 살
"""
FILLER = """
aged old of than from group groups de del di da d von im als alt van dan met än enn end kuin nei než
niż od от від από των из за من از בני בן מ से dari từ nhóm grupo groupe classe completed cumplidos
révolus the one uno um une einem 满 満 만
"""
AND = """
and or y e o ou et ed und u oder en og och eller ja tai või un ir i lub és și sau in ali ili και ve
и или і та و أو ו और या และ dan atau và 及 或
"""
TO = """
to through thru a al à até hasta bis tot t/m til till až do kuni līdz iki la έως до по إلى الى تا עד
ถึง sampai hingga đến 至 到 から
"""
# Those of the above that can also open a label: “до 1 года”.
UP_TO = "até hasta bis tot do kuni līdz iki έως до עד upto"
UNDER = """
under less below younger lt menos menor menores moins meno unter weniger jünger onder jonger minder
yngre undir yngri alle alla nooremad mazāk jaunāki poniżej mniej méně mladší menej pod alatt alatti
fiatalabb sub manje mlađi manj κάτω altı küçük az моложе младше менее меньше молодше менше под أقل
دون کمتر زیر פחות מתחת कम ต่ำกว่า น้อยกว่า dưới kurang bawah 未満 未满 未滿 不满 不到 미만
"""
AT_MOST = "以下 이하"
OVER = """
over older above more up upwards plus greater ge más mayor mayores mais més oltre più über mehr
älter darüber ouder meer boven derover över äldre eldre mer mere yfir eldri yli enemmän vanemmat
vanemad üle enam vairāk vecāki daugiau vyresni więcej powyżej starsi více starší viac nad felett
feletti idősebb több peste više stariji več άνω πάνω üzeri üstü yukarı старше более свыше більше
старші понад повече над више فأكثر أكثر فوق فما وأكثر بیشتر بالاتر بالا ומעלה מעל अधिक ऊपर ขึ้นไป
มากกว่า trở lên trên lebih atas keatas 以上 이상
"""
FROM = "ab vanaf desde nuo alates"
LINKS = "ke daha ile arası between entre tra zwischen mellan"
# Whole labels of an open group that do not say where it starts.
OPEN = """
y_open y_open_open_ended_age_class open_ended open_ended_age_class open_ended_age_group open_age_group
open_age_interval classe_d_âge_ouverte offene_altersklasse
"""

TOTAL = """
total totals totale totaal totalt totais totales tot sum subtotal insgesamt gesamt zusammen summe
ensemble i_alt ialt samtliga summa alls samtals yhteensä kokku kopā pavisam iš_viso ogółem razem
celkem spolu összesen együtt ukupno skupaj σύνολο toplam всего итого всього усього разом общо укупно
вкупно المجموع مجموع الإجمالي إجمالي الجملة جملة جمع کل סך_הכל סה_כ कुल योग รวม รวมทั้งสิ้น ทั้งหมด
tổng tổng_số tổng_cộng jumlah 合计 总计 合計 總計 総数 総計 计 計 계 합계 총계 전체 소계 all
both persons todas todos ambos
tous toutes tutte tutti alle alla beide begge båda kaikki все оба
"""
AFTER_TOTAL = """
grand general geral sexes sexos sexe sessi geschlechter køn kön пола las los as les le ages âges
åldrar aldre leeftijden возрасты
"""
TOTAL_CODES = "t tt _t"
UNKNOWN = """
unk unknown not_stated not_known not_specified not_reported unspecified unstated undeclared
desconocid* no_consta no_especificad* no_declarad* ignorad* desconhecid* não_declarad* inconnu*
non_déclaré* non_précisé* sconosciut* ignot* non_indicat* unbekannt* ohne_angabe* onbekend* ukendt
ukjent uoplyst uoppgitt okänd* uppgift_saknas óþekkt* ótilgreint tuntematon teadmata nezinām*
nežinom* nenurodyt* nieznan* nieustalon* nezjištěn* neznám* nezisten* ismeretlen necunoscut*
nedeclarat* nepoznat* neznan* άγνωστ* bilinmeyen неизвест* не_указан* невідом* не_вказан* непознат*
غير_مبين غير_معروف غير_محدد نامشخص اظهار_نشده לא_ידוע अज्ञात ไม่ทราบ không_xác_định không_rõ
tidak_diketahui tidak_terjawab 不详 不詳 未知 미상 불명
"""
# Things that are numbered or counted, so that a bare number beside them is no age.
NUMBERED = """
region regions table tab figure sheet page column col row zone area district ward group class type
wave round quarter month week day year period level grade note item series model scenario variant
schedule no room* bedroom* person* child* household* per top var unnamed región tabla cuadro tabela
tableau tabelle tavola tabel таблица
january february march april may june july august september october november december
"""
SEXES = "m f w male males female females men women"
