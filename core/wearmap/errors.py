"""The errors that a user can cause, and mend. Anything else that is raised is a bug."""


class WearmapError(ValueError):
    """Bad input or a bad setting. The message names the cause and, where there is one, the cure."""


class ReadError(WearmapError):
    """A recording is missing, damaged, ambiguous or past a stated limit."""


class SettingError(WearmapError):
    """A setting is out of range, or does not suit the data."""


class ModelFileError(WearmapError):
    """A saved model or stream state is damaged, or comes from a newer release."""
