"""A payment as a message tells of it."""

from dataclasses import dataclass
from hashlib import md5

OTHER_TYPES = "that are messages of other types"
NO_BANKS = "that name no bank on one side"
NO_REFERENCE = ("", "NOTPROVIDED", "NONREF", "NOT PROVIDED")


@dataclass
class Payment:
    row: int
    value_date: str
    sender: str
    receiver: str
    amount: str
    currency: str
    reference: str = ""
    """The instruction's, which the sending and the receiving bank both see."""
    end_to_end: str = ""
    """The ordering party's reference."""
    fallback: str = ""
    """What names it when it has no reference and no UETR."""
    uetr: str = ""
    settled_at: str = ""
    originator: str = ""
    beneficiary: str = ""
    account: str = ""
    """Who tells of it: an account's statement, or a kind of message."""
    entry: str = ""
    """What tells it from others that the same `account` tells of."""

    def __post_init__(self) -> None:
        # A UETR tells payments apart, whoever gives it.
        if self.uetr:
            self.account, self.entry = "UETR", self.uetr

    @property
    def id(self) -> str:
        """The same in every message that gives this payment's reference.

        A reference is unique only to its sender, so the id ends in a digest of the banks and the
        amount. It goes before the UETR, for which older versions of the statements have no place.
        """
        whole, _, cents = self.amount.partition(".")
        banks = (_head_office(bank.upper()) for bank in (self.sender, self.receiver))
        content = [*banks, self.currency, whole.lstrip("0"), cents.rstrip("0")]
        digest = md5("|".join(content).encode(), usedforsecurity=False).hexdigest()[:12]
        name = self.reference or self.uetr or self.end_to_end or self.fallback or "entry"
        return f"{name}/{digest}"


def _head_office(bank: str) -> str:
    return bank.removesuffix("XXX") if len(bank) == 11 else bank
