"""Unpacking a gzipped file, within the limit on a file's size."""

import gzip
import io
import zlib

from termwh.errors import InputError
from termwh.tables.text import MOST_BYTES

GZIP_START = b"\x1f\x8b"

_CHUNK = 1 << 20


def unpack(data: bytes, name: str) -> bytes:
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while chunk := stream.read(_CHUNK):
                if unpacked.tell() + len(chunk) > MOST_BYTES:
                    raise InputError(
                        f"{name} unpacks to more than the limit of {MOST_BYTES:,} bytes; keep only what is needed"
                    )
                unpacked.write(chunk)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name} is a gzip file that is damaged or cut short; download it again") from None
    return unpacked.getvalue()
