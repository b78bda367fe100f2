"""The one kind of error that users are meant to see."""

import errno

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)  # a full disk, a quota, `ulimit -f`


class LvError(ValueError):
    """Bad input. The message names the cause and the remedy."""
