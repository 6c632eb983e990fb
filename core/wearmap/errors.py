"""The errors that a user can cause, and correct. Anything else that is raised is a bug."""


class WearmapError(ValueError):
    """Bad input or a bad setting. The message names the cause and, where there is one, the remedy.

    Example:
        >>> import wearmap
        >>> try:
        ...     wearmap.read("no such file.csv")
        ... except wearmap.WearmapError as error:
        ...     print(error)
        no such file.csv does not exist. ...
    """


class ReadError(WearmapError):
    """A recording is missing, damaged, ambiguous or past a stated limit.

    Example:
        >>> import wearmap
        >>> wearmap.read("no such file.csv")
        Traceback (most recent call last):
        wearmap.errors.ReadError: no such file.csv does not exist. ...
    """


class SettingError(WearmapError):
    """A setting is out of range, or does not suit the data.

    Example:
        >>> import wearmap
        >>> wearmap.ModelSettings(alpha=2)
        Traceback (most recent call last):
        wearmap.errors.SettingError: alpha must be between 0 and 1, not 2.
    """


class ModelFileError(WearmapError):
    """A saved model or stream state is damaged, or comes from a newer release.

    Example:
        >>> import wearmap
        >>> wearmap.load("no such model.npz")
        Traceback (most recent call last):
        wearmap.errors.ModelFileError: There is no file no such model.npz. ...
    """
