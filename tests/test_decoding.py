"""Text comes out the same however it was saved, and a file that is not whole is refused."""

import gzip

import pytest

from permqio.decoding import read_text
from permqio.errors import InputError

TEXT = "id,kg\nCafé Müller,5\nSão João,7\n"


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        *(TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        TEXT.encode() + b"\x1a",
        gzip.compress(TEXT.encode("utf-16"), mtime=0),
    ],
)
def test_every_way_of_saving_reads_the_same(tmp_path, content):
    (path := tmp_path / "file").write_bytes(content)
    assert read_text(path) == TEXT


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Crème brûlée,à côté,60°"),
        ("cp1250", "Łódź,Świętokrzyska,Żółć"),
        ("cp1250", "Dvořák,Příkopě"),
        ("cp1254", "Şişli,Kadıköy"),
        ("cp1251", "Склад,Магазин Ромашка"),
        ("cp932", "東京倉庫,さくら商店"),
    ],
)
def test_a_code_page_is_recognised_and_named(tmp_path, caplog, encoding, names):
    (path := tmp_path / "file").write_bytes(names.encode(encoding))
    assert read_text(path) == names
    assert f"read as {encoding}" in caplog.text


def test_a_given_encoding_is_used_without_a_warning(tmp_path, caplog):
    (path := tmp_path / "file").write_bytes(TEXT.encode("mac_roman"))
    assert read_text(path, "mac_roman") == TEXT
    assert not caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \n", "is empty"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], "cut off"),
        (TEXT.encode("utf-16")[:-1], "line 3.*cut off"),
        ("ééé\né".encode()[:-1], "line 2.*cut off"),
        (TEXT.encode() + b"\xe9,1\n", "line 4.*not utf-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ],
)
def test_a_broken_file_is_refused(tmp_path, content, message):
    (path := tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_text(path)
