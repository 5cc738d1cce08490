"""What the certificates of all questions share."""


class Invalid(Exception):
    """The claim is not proved, as the message says."""


def demand(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Invalid(otherwise)
