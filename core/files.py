"""Writing a file so that the old one stays until the new one is whole."""

import os
import shutil
from pathlib import Path

PathLike = str | os.PathLike[str]


def write_whole(path: PathLike, content: str | bytes) -> None:
    data = content.encode("utf-8") if isinstance(content, str) else content
    given = Path(path).expanduser()
    if given.exists() and not given.is_file():  # a device or a pipe cannot be replaced; a folder raises
        given.write_bytes(data)
        return
    target = given.resolve()  # write through a link, not over it
    draft = target.with_name(f".{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, str(path)) from None
    finally:
        if draft.exists():
            draft.unlink()
