"""Sentences that end in a user's words."""


def with_full_stop(text: str) -> str:
    """
    >>> with_full_stop("It ends at Mill"), with_full_stop("It ends at Râşnov Hm.")
    ('It ends at Mill.', 'It ends at Râşnov Hm.')
    """
    return text if text.endswith(".") else f"{text}."
