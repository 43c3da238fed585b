"""The one error that is the user's to mend. It is shown as a message, with no traceback."""


class UserError(ValueError):
    """Something is wrong with a setting, an input file or a stored table."""
