"""What reading and writing any file needs."""

import codecs
import os
import shutil
from pathlib import Path

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def unicode_encoding(data: bytes) -> str | None:
    """None for text in some code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    for encoding, upper_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if upper_bytes.count(0) > len(head) / 3:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def write_whole(path: PathLike, content: str | bytes) -> None:
    """The old file stays until the new one is whole."""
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
