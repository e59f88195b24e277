"""The headers by which each column is known."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from roundlot.core.datasets import DATASETS

# Names before a slash are sure. Those after it count only where no sure one is present.
_GENERAL = {
    "date": "dato datum day observation_date effective_date as_of_date as_of valuation_date "
    "fixing_date quote_date report_date reporting_date business_date meeting_date time_period "
    "/ dates value_date trade_date period timestamp datetime time",
    "value_date": "settlement_date settle_date valuta_date valuteringsdato valutadato "
    "oppgjørsdato valuta_datum intr_bk_sttlm_dt val_date value_dt "
    "/ date dato datum business_date business_day payment_date booking_date day",
    "payment_id": "transaction_id txn_id tx_id trans_id payment_reference payment_ref "
    "transaction_reference transaction_ref trn payment_no payment_number betalings_id "
    "/ id uetr reference ref referanse message_id msg_id",
    "settled_at": "settlement_time settlement_timestamp settlement_datetime settled_time "
    "settle_time oppgjørstidspunkt / timestamp datetime time settled tid tidspunkt klokkeslett",
    "sender": "sending_bank sender_bank sender_bic sender_id payer paying_bank payer_bank "
    "from_bank debit_bank debited_bank debit_party instructing_agent avsender betaler "
    "/ from fra debtor debtor_bank debtor_agent debit_bic",
    "receiver": "receiving_bank receiver_bank receiver_bic receiver_id payee payee_bank to_bank "
    "recipient credit_bank credited_bank credit_party instructed_agent mottaker "
    "/ to til creditor creditor_bank creditor_agent credit_bic",
    "amount": "amt beløp belop betrag montant belopp settlement_amount settled_amount "
    "payment_amount transaction_amount intr_bk_sttlm_amt / value sum",
    "currency": "ccy cur curr currency_code währung devise / valuta",
    "originator": "ordering_institution ordering_bank ordering_party originating_bank",
    "beneficiary": "beneficiary_institution beneficiary_bank",
    "bank": "bank_id bank_code panel_bank contributor submitter reporter reporting_bank "
    "/ bic institution participant",
    "kind": "report_type report_kind / type qualifier",
    "volume": "volum vol lending_volume / amount turnover beløp omsetning",
    "rate": "interest_rate rente rentesats zinssatz taux deal_rate mid mid_rate "
    "/ quote value yield px_last last submission",
    "benchmark": "benchmark_name / index fixing",
    "tenor": "term løpetid laufzeit / maturity period",
    "trade_date": "deal_date transaction_date handelsdato / date dato datum",
    "trade_id": "deal_id transaction_id deal_number deal_no trade_no trade_number trade_ref "
    "trade_reference / id ticket reference ref",
    "traded_at": "trade_time deal_time execution_time trade_timestamp / timestamp datetime time",
    "start_date": "value_date settlement_date effective_date startdato / start",
    "maturity_date": "end_date repayment_date forfallsdato forfall / maturity end",
    "lender": "lending_bank lender_id långiver",
    "borrower": "borrowing_bank borrower_id låntaker / issuer",
    "principal": "nominal notional nominal_amount principal_amount hovedstol / amount volume beløp",
    "instrument": "instrument_type / product type",
    "reporter": "reporting_agent reporting_bank reporter_lei reported_by rptg_agt",
    "status": "report_status reported_transaction_status action_type rptd_tx_sts "
    "/ trade_status deal_status transaction_status",
    "reported_at": "report_time reporting_timestamp / report_date reporting_date",
    "counterparty_sector": "cpty_sector / sector sektor",
    "rate_type": "interest_rate_type rate_tp",
    "uti": "unique_transaction_identifier unique_trade_id unq_tx_idr",
    "name": "bank_name navn",
    "panel": "panel_bank panel_member is_panel on_panel in_panel",
    "domestic": "is_domestic innenlandsk",
    "total_assets": "assets forvaltningskapital",
    "group": "banking_group group_id konsern / parent",
    "central_bank": "is_central_bank sentralbank",
    "series": "series_name series_id serie / name ticker code variable symbol",
    "value": "verdi wert valeur obs_value / rate rente close px_last last fixing level",
    "index_tenor": "floating_tenor float_tenor",
    "start": "forward_start",
    "pair": "currency_pair ccy_pair valutapar / symbol ticker",
    "points": "forward_points fwd_points swap_points / pips",
    "bid": "bid_rate px_bid",
    "ask": "ask_rate px_ask offer",
    "key": "",
}
_PARTICULAR = {
    ("curve_quotes", "start_date"): "",
    ("banks", "bank"): "bank_id bank_code / bic id code participant institution",
    ("fx_quotes", "rate"): "outright exchange_rate fx_rate kurs mid / price value quote",
}
# How a word begins that hints at a bank's role. It ranks proposed layouts, and loads no file.
ROLES = {
    "sender": r"d[rb]t?r?\b|debit|debtor|send|payer|paying|from\b",
    "receiver": r"cd?t?r\b|cdt\b|credit(?! inst| union)|receiv|payee|to\b",
    "lender": "lend",
    "borrower": "borrow",
}

_UNITS = {
    **dict.fromkeys(("thousand", "thousands", "tusen", "000", "000s", "1000", "k"), 3),
    **dict.fromkeys(("million", "millions", "millioner", "mill", "mio", "mn", "mln", "m"), 6),
    **dict.fromkeys(("billion", "billions", "milliarder", "mrd", "bn"), 9),
    **dict.fromkeys(("bp", "bps", "basispoints"), -2),
    "decimal": 2,
}
CURRENCIES = {"nok", "sek", "dkk", "eur", "usd", "gbp", "chf", "jpy", "cad", "aud", "pln", "czk"}
_FILLER = {"in", "i", "of", "pct", "percent", "prosent", "pa", "p", "a", "kr", "local"}


@dataclass(frozen=True)
class Heading:
    """A header taken apart, as `Amount (NOK millions)` is."""

    name: str
    shift: int = 0
    currency: str | None = None
    utc: bool = False


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text.casefold()).replace("ø", "o")
    plain = re.sub("[\u0300-\u036f]", "", plain).replace("basis points", "bp")
    return re.findall(r"[^\W_]+", plain)


def squeeze(text: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    return "".join(_words(text))


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    words = _words(re.sub(r"(?i)\(?[dmy]{2,4}([-./][dmy]{2,4}){2}\)?|\[\w\]", "", text[:200]))
    shift, currency, utc = 0, None, False
    while len(words) > 1:
        last = words[-1]
        if last in _UNITS and not shift:
            shift = _UNITS[last]
        elif last in CURRENCIES:
            currency = last.upper()
        elif last[0] in "tmb" and last[1:] in CURRENCIES and not shift:
            shift, currency = {"t": 3, "m": 6, "b": 9}[last[0]], last[1:].upper()
        elif last in ("utc", "gmt"):
            utc = True
        elif last not in _FILLER:
            break
        words.pop()
    return Heading("".join(words), shift, currency, utc)


@lru_cache
def names_of(dataset: str, column: str) -> list[set[str]]:
    """A column's own name, its sure synonyms and its likely ones."""
    sure, _, likely = _PARTICULAR.get((dataset, column), _GENERAL.get(column, "")).partition("/")
    return [set(map(squeeze, names.split())) for names in (column, sure, likely)]


@lru_cache
def _all_names() -> set[str]:
    return {
        name
        for dataset in DATASETS.values()
        for column in dataset.columns
        for names in names_of(dataset.name, column)
        for name in names
    }


def is_known(header: str) -> bool:
    return heading(header).name in _all_names()


def role_in(header: str) -> str | None:
    """The role that its words hint at, if they hint at only one."""
    words = " ".join(_words(re.sub("(?<=[a-z])(?=[A-Z0-9])", " ", header)))
    roles = [role for role, starts in ROLES.items() if re.search(rf"\b({starts})", words)]
    return roles[0] if len(roles) == 1 else None
