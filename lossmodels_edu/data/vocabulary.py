"""The words that people put in headers, dates and totals, written as `fold` leaves them."""

import re
import unicodedata

_MARKS = re.compile("[\u0300-\u036f]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)")
_WORD = re.compile(r"[^\W\d_]+|[%#]")


def fold(text: str) -> str:
    """Lower case, with no accents and no stray spaces."""
    if not text.isascii():
        text = _MARKS.sub("", unicodedata.normalize("NFKD", text)).replace("ı", "i")
    return " ".join(text.casefold().split())


def words(text: str) -> set[str]:
    return set(_WORD.findall(fold(_CAMEL_HUMP.sub(" ", text))))


def _set(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


LOSS = _set(
    """amount amounts amt loss losses cost costs damage damages paid incurred payment payments
    payout severity indemnity kerugian rugi biaya nominal dibayar pembayaran kerusakan betrag
    schaden schadenhöhe schadenbetrag schadensumme schadenaufwand kosten verlust montant coût
    perte pertes dommages importe monto pérdida pérdidas coste costo daños prejuízo perda custo
    importo danno bedrag schade beløb beløp belopp kwota szkoda škoda částka tutar hasar
    убыток ущерб сумма 金额 损失 金額 損害額"""
)
# These may head an amount, but also a claim's number or a count.
MAYBE_LOSS = _set(
    """claim claims value size total sum reserve outstanding gross net ultimate klaim nilai jumlah
    besar besaran wert summe valeur sinistre valor siniestro usd eur gbp idr rp"""
)
NEVER_LOSS = _set(
    """id no nr num number # ref code index count counts frequency deaths death fatalities injuries
    injured casualties life lives age zip postcode latitude longitude lat lon ratio % percent days
    duration nomor nomer kode urut korban meninggal jiwa tewas luka frekuensi banyak banyaknya
    umur usia anzahl nummer tote nombre numéro décès muertos mortes"""
)
# These head an amount only beside a word for a loss, as in "Loss net of deductible".
SELDOM_LOSS = _set(
    """policy premium deductible limit exposure insured retention rate magnitude category events
    polis premi pertanggungan kejadian prämie prime prima"""
)
RATE = _set(
    """rate rates yield interest percent % bunga suku persen zins zinssatz rendite taux tasa tipo
    taxa juros tasso rente ставка 利率 金利"""
)
PERCENT = _set("% percent percentage pct persen persentase prozent pourcent porcentaje procent")
DECIMAL = _set("decimal decimals fraction desimal dezimal")
BASIS_POINTS = _set("bp bps")
CURRENCY_HEADER = _set("currency ccy valuta uang währung devise moneda moeda")
LABEL = _set("event name description peril type region country nama peristiwa keterangan jenis")

DATE = _set("date dates tanggal tgl tarikh datum schadendatum fecha data dato tarih дата 日期 日付")
YEAR = _set("year yr tahun thn jahr année año ano anno jaar rok год 年")
MONTH = _set("month bulan bln monat mois mes mese maand месяц 月")
DAY = _set("day hari tanggal tgl tag jour día giorno dag день 日")
PERIOD = _set("period periode time waktu quarter when") | MONTH | DAY
OCCURRED = _set("loss accident occurrence occurred event incident kejadian schadendatum survenance")
START = _set("begin start from mulai awal beginn début inicio")
END = _set("end to until selesai akhir berakhir ende fin")

TOTAL = _set(
    """total totals subtotal subtotals sum jumlah jml summe gesamt gesamtsumme insgesamt
    zwischensumme totaux somme totale totales suma soma totaal totalt razem celkem toplam
    итого всего 合计 总计 合計 小计 小計"""
)
STATISTIC = _set(
    """average avg mean median minimum maximum min max count number stdev std sd standard deviation
    variance rata rerata mittelwert durchschnitt moyenne promedio"""
)
TOTAL_FILLER = _set("grand sub sous all overall général of for the semua seluruh keseluruhan akhir")
PARTIAL = _set("partial sebagian parsial partiel parcial")

MISSING = _set(
    """. .. ... - -- --- – — − ? ?? * na n/a n.a. n.a n/d n.d. nd nan nat null none nil \\n <na> tbd
    tba tbc unknown missing pending blank (blank) k.a. kosong #n/a #na #value! #ref! #div/0!
    #name? #num! #null! #nv"""
) | {"", "not available", "no data", "tidak ada", "tidak diketahui"}

_MONTH_NAMES = """
    january januari januar jänner janvier janv enero ene janeiro gennaio gen январь января
    february februari pebruari peb februar février févr fév febrero fevereiro febbraio февраль февраля
    march maret mac märz maerz mär mrz mars marzo março maart mrt март марта
    april avril avr abril abr aprile апрель апреля
    may mei mai mayo maio maggio mag май мая
    june juni juin junio junho giugno giu июнь июня
    july juli julai juillet juil julio julho luglio lug июль июля
    august agustus agu ags agt agst agus ogos août agosto ago augustus август августа
    september sept septembre septiembre setembro settembre set сентябрь сентября
    october oktober okt octobre octubre outubro out ottobre ott октябрь октября
    november nopember nop novembre noviembre novembro ноябрь ноября
    december desember des disember dezember dez décembre diciembre dic dezembro декабрь декабря
"""  # noqa: E501
MONTHS = {
    name: month
    for month, line in enumerate(_MONTH_NAMES.strip().splitlines(), start=1)
    for name in (*_set(line), line.split()[0][:3])
}
DATE_FILLER = _set(
    """monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri
    sat sun senin selasa rabu kamis jumat sabtu minggu montag dienstag mittwoch donnerstag freitag
    samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche st nd rd th er of de del
    г 年 月 日"""
)

POWERS_OF_TEN = {
    word: power
    for power, names in {
        3: "k thousand thousands ribu ribuan rb tsd",
        6: "m mm mn mln mio million millions millionen millones juta jutaan jt",
        9: "b bn bln billion billions miliar milyar milliard milliards milliarden mrd",
        12: "tn trn trillion trillions triliun trilyun",
    }.items()
    for word in names.split()
}

_CURRENCY_CODES = _set(
    """usd eur gbp idr jpy cny rmb chf cad aud nzd sgd hkd myr inr dkk sek nok pln czk huf brl mxn
    zar krw thb php vnd try rub ngn kes aed sar kr rs r r$ a$ c$ s$ hk$ nz$ ft kč zł fr ¥ ₩ ₽ ₺ ₫ ฿
    ₱ ₦ ₪"""
)
CURRENCIES = {code: code.upper() for code in _CURRENCY_CODES} | {
    sign: code
    for code, signs in {
        "USD": "$ us$ dollar dollars",
        "EUR": "€ euro euros",
        "GBP": "£",
        "IDR": "rp rupiah",
        "MYR": "rm",
        "INR": "₹",
        "JPY": "¥ 円",
        "RUB": "₽ руб",
    }.items()
    for sign in signs.split()
}

HEADER = LOSS | MAYBE_LOSS | RATE | DATE | YEAR | MONTH | LABEL | {"period", "periode"}
