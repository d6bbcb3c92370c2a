"""The words of headings, by what they name. _ is a space, and * any start or ending."""

RATE = """
rate rates mx probability probabilities intensity propensity taux tasa tasas taxa taxas tasso tassi
quoziente *ziffer wanderungsrate *quote kvot *frekvens hlutfall kordaja koeficient* współczynnik*
míra miera arány* ráta rata stopa stopnja ποσοστό δείκτης oranı hızı коэффициент* коефіцієнт*
коефициент* стопа معدل نرخ שיעור दर อัตรา tỷ_suất tỷ_lệ angka 率 이동률 전출률 전입률 비율
"""
POPULATION = """
population populations pop popn exposure exposures residents inhabitants población habitantes
população popolazione residenti habitants *bevölkerung einwohner* bevolking inwoners befolkning*
folkmängd* folketal* folkemengde mannfjöldi väestö väkiluku rahvaarv rahvastik iedzīvotāj* gyventoj*
ludność obyvatel* népesség lakónépesség populați* stanovni* prebival* πληθυσμ* nüfus* населени*
населення становни* السكان سكان جمعیت אוכלוסייה אוכלוסיה जनसंख्या ประชากร dân_số penduduk 人口 인구
"""
MIGRANTS = """
migrants migrant mig migr migrations movers moves emigrants immigrants outmigrants inmigrants
migrantes migranten migranti emigrantes inmigrantes imigrantes emigraciones inmigraciones
migraciones émigrés emigrati immigrati fortzüge zuzüge wanderungen umzüge auswanderer emigranten
verhuisde* *flytninger *flyttningar *flyttinger utvandringar udvandrede *fluttir muuttaneet muutot
väljarändajad emigranti emigrantai migranci emigranci wymeldowania vystěhovalí přistěhovalí
vysťahovaní *vándorlók odseljeni doseljeni μετανάστες göçmen* verdiği_göç aldığı_göç мигрант*
выбывши* прибывши* мігрант* вибул* прибул* изселени المهاجرين المهاجرون مهاجران מהגרים प्रवासी
ผู้ย้ายถิ่น người_di_cư migran 迁出人口 迁入人口 迁移人口 迁出 迁入 遷出 遷入 移民 転出者 転入者 移動者 이동자 전출자 전입자
"""
FILLER = "n of number count counts migration at risk"
KEY = """
year yr time period cohort wave quarter month sex gender code id fips region district area state
county origin destination ano année anno jahr jaar år ár vuosi aasta gads metai rok év anul godina
leto έτος yıl год рік година السنة سال שנה वर्ष ปี năm tahun 年 年份 年次 연도 시점 tid periodo sexo sexe
sesso geschlecht geslacht køn kön kjønn kyn sukupuoli sugu dzimums lytis płeć pohlaví spol φύλο
cinsiyet пол стать الجنس מין 性别 性別 성별 código codice kod код unit mult
"""
NET = """
net nets netto* netmig* netflow* neto neta netos líquid* nette *saldo saldi solde *bilanz migration_balance
*överskott *overskudd *overskud *jöfnuður *különbözet καθαρ* сальдо миграционный_прирост
міграційний_приріст صافي خالص מאזן נטו शुद्ध สุทธิ thuần 净 淨 超過 純移動 순이동
"""
CHANGE = """
change changes growth increase decrease difference variación crecimiento variação crescimento
variation accroissement variazione veränderung* zunahme groei *ökning *tilvækst *vekst endring
breyting muutos muutus pieaugums pokytis przyrost přírůstek prírastok változás szaporodás spor
prirast* μεταβολή değişim artış* прирост приріст прираст изменение التغير نمو رشد גידול वृद्धि
เปลี่ยนแปลง pertumbuhan 增长 増減 증감
"""
MOVING_HOUSE = "residence address residencia résidence residenza"
WIDTH = """
n nx width interval length span amplitud amplitude ancho largeur ampiezza breite klassenbreite
breedte bredde bredd leveys laius platums plotis szerokość šířka šírka szélesség lățime širina
πλάτος genişlik ширина интервал інтервал طول רוחב चौड़ाई ความกว้าง độ_rộng lebar 组距 階級幅 간격
"""
BIRTHS = """
births fertility nacimientos nascimentos naissances nascite geburten lebendgeborene geboorten sünnid
urodzenia születések γεννήσεις doğumlar родившиеся المواليد לידות kelahiran 出生数 出生人数 출생아
"""
DEATHS = """
deaths mortality defunciones óbitos décès decessi morti sterbefälle gestorbene sterfte overledenen
døde döda dánir kuolleet surmad mirušie mirusieji zgony zemřelí zomretí halálozás* decese umrli
θάνατοι ölüm* умершие померлі الوفيات פטירות मृत्यु การตาย tử_vong kematian 死亡 사망
"""
OTHER_EVENT = f"""{BIRTHS} {DEATHS}
stillbirths marriages divorces sex_ratio median_age mean_age average_age sample_size unweighted
"""
TO = "to nach vers hacia para verso naar til till"
PER = "per por pour par je pro pr na на ανά لكل در ל प्रति ต่อ trên 每"
RATE_BASES = {
    100_000: "hundred_thousand cien_mil cem_mil 十万 10万 십만",
    1000: "per_thousand per_mille permille promille por_mil pour_mille binde промилле 每千 千人当 千対 천명당",
    100: "per_cent percent percentage per_hundred por_ciento porcentaje por_cento pour_cent prozent procent",
}
# Flows in one direction, as opposed to their balance.
DIRECTION = """
immigra* emigra* inmigra* imigra* outmigra* in_migra* out_migra* arrival* departure* inflow* outflow*
moved_in moved_out arrivées départs entrées sorties entrants sortants entradas salidas saídas llegadas
iscritt* cancellat* *zuzüge *fortzüge *wegzüge zugezogen* fortgezogen* *einwanderung* *auswanderung*
*zuwanderung* *abwanderung* vestiging vertrek* indvandr* udvandr* innvandr* utvandr* invandr* inflytt*
utflytt* innflytt* tilflyt* fraflyt* aðflutt* brottflutt* *maahanmuutto *maastamuutto *tulomuutto
*lähtömuutto sisseränne väljaränne napływ odpływ zameldowania wymeldowania přistěhoval* vystěhoval*
bevándorl* kivándorl* doseljen* odseljen* priseljen* aldığı verdiği прибы* выбы* прибул* вибул*
иммигра* эмигра* 迁出 迁入 遷出 遷入 転出 転入 전출 전입
"""
MOVING = f"""{DIRECTION} {MIGRANTS}
moved move moving mover *migra* *migró relocat* different_house different_address different_residence
changed_residence changed_address déménag* changé_de autre_logement autre_commune mudó mudaron mudou
mudaram cambió_de cambiaron_de cambiado_de trasferit* trasferiment* *wanderung* umgezogen* verhuis*
*flytt* *flytn* *flutning* *muutt* *ränne przeprowadz* *stěhov* *sťahov* *vándorl* költöz* seliv*
μεταναστ* μετακιν* göç* *мигра* *мігра* переех* сменивш* الهجرة مهاجرت הגירה प्रवास* ย้าย di_cư pindah
迁移 遷移 流动 移動 이동
"""
AT_RISK = "at_risk exposure* exposed before after without excluding including mean average mid"
STAYERS = """
stayer* stayed nonmover* non_mover* nonmigra* non_migra* not_move* didn_t_move no_move never_moved
not_migra* same_house same_home same_dwelling same_address same_residence same_usual_address
same_as même_logement même_adresse même_résidence pas_déménagé sédentaires misma_vivienda
mismo_domicilio misma_residencia no_migra* no_cambió no_ha_cambiado no_se_mudó não_migra* não_mudou
mesma_residência mesmo_alojamento stessa_abitazione stesso_alloggio stesso_indirizzo gleiche_wohnung
gleiche_adresse nicht_umgezogen* sesshaft* niet_verhuisd* zelfde_adres ej_flytt* ikke_flytt*
ei_muutt* göç_etmeyen не_меняв* не_переезж* немигрант* 未迁移 非移動 現住所 비이동
"""
NOT_APPLICABLE = "not_applicable does_not_apply sans_objet no_aplica* não_aplicável trifft_nicht_zu"
MARGIN = """
standard_error* std_err* stderr margin_of_error margins_of_error rse confidence_interval*
confidence_limit* 90_ci 95_ci lower_bound upper_bound
lower_limit upper_limit lower_ci upper_ci ci_lower ci_upper
coefficient_of_variation standard_deviation standardfehler fehlermarge konfidenz* erreur_type
marge_d_erreur intervalle_de_confiance coefficient_de_variation error_estándar error_típico
margen_de_error error_de_muestreo intervalo_de_confianza coeficiente_de_variación erro_padrão
margem_de_erro errore_standard standaardfout felmarginal osäkerhetstal standardfeil keskivirhe
стандартная_ошибка 标准误 標準誤差 표준오차
"""
SHARE = """
share shares proportion* distribution structure pct anteil* verteilung répartition pourcentage
distribución proporción distribuição percentuale aandeel andel osuus udział podíl доля 构成 構成比 구성비
"""
COUNT = "number numbers count counts persons people anzahl nombre número numero antal aantal nr"
# What may stand beside a word for change where it is the population that changes.
BESIDE_CHANGE = "total natural annual yearly in of the de la del per"
TIME = """
year years yr time period date ref reference calendar census ano année anno jahr zeit jaar perioden år
ár vuosi aasta gads metai rok év anul godina leto έτος yıl год рік година السنة سال שנה वर्ष ปี năm
tahun 年 年份 年次 연도 시점 tid periodo période
"""
COUNT_UNITS = {
    1_000_000: "millions in_million million_persons million_people millones millionen milhões млн 百万",
    10_000: "万人",
    1000: """
    thousands in_thousand thousand_persons thousand_people ths milliers en_miles miles_de milhares
    migliaia tausend tsd duizend* tusental tusen tusinde tuhatta tuhat tys v_tis tis_osob ezer_fő тыс тысяч* тис
    хил χιλιάδες bin_kişi ribu nghìn 千人 천명
    """,
}
