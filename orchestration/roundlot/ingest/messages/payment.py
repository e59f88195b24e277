"""A payment as a message tells of it."""

from dataclasses import dataclass
from hashlib import md5

OTHER_TYPES = "that are messages of other types"
NO_BANKS = "that name no bank on one side"


@dataclass
class Payment:
    row: int
    value_date: str
    sender: str
    receiver: str
    amount: str
    currency: str
    reference: str = ""
    """One that the sending and the receiving side both see."""
    uetr: str = ""
    settled_at: str = ""
    originator: str = ""
    beneficiary: str = ""
    account: str = ""
    """The account whose statement shows it, if it comes from one."""
    entry: str = ""
    """What tells it from other entries on that account."""

    @property
    def id(self) -> str:
        """The same in every message about this payment.

        A reference is unique only to its sender, and a UETR is shared by all legs of a transfer and
        by its cover. So the id ends in a digest of the UETR, the banks and the amount.
        """
        whole, _, cents = self.amount.partition(".")
        banks = (_head_office(bank.upper()) for bank in (self.sender, self.receiver))
        content = [self.uetr.lower(), *banks, self.currency, whole.lstrip("0"), cents.rstrip("0")]
        digest = md5("|".join(content).encode(), usedforsecurity=False).hexdigest()[:12]
        return f"{self.reference or self.uetr.lower() or 'entry'}/{digest}"


def _head_office(bank: str) -> str:
    return bank.removesuffix("XXX") if len(bank) == 11 else bank
