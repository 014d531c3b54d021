import codecs
import shutil

import pytest

from linkwright.common.errors import InputError
from linkwright.common.reading import decode, parse_json, read_bytes, read_text

RUSSIAN = "Траектория точки\nх;у;угол\n1,5;2;30\n"


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1251",
        "cp866",
        "koi8-r",
    ],
)
def test_cyrillic_survives_every_usual_encoding(encoding):
    assert decode(RUSSIAN.encode(encoding), "t.csv") == RUSSIAN


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Länge;Größe;Winkel (°)", "cp1252"),
        ("X, ММ;УГОЛ", "cp1251"),
        ("х;у\n1;2", "cp1251"),
        ("x;y;angle (°)", "cp1252"),
    ],
)
def test_a_few_letters_tell_the_code_page(text, encoding):
    assert decode(text.encode(encoding), "t.csv") == text


def test_a_guessed_code_page_is_announced_and_a_given_one_is_obeyed(caplog):
    decode(RUSSIAN.encode("cp1251"), "t.csv")
    assert "t.csv is not UTF-8, so it is read as cp1251" in caplog.text
    assert decode("γωνία".encode("cp1253"), "t.csv", "cp1253") == "γωνία"


def test_a_byte_order_mark_outranks_the_given_encoding():
    assert decode(codecs.BOM_UTF8 + "я".encode(), "t.csv", "cp1251") == "я"


def test_every_kind_of_line_end_becomes_a_newline():
    assert decode(b"a\r\nb\rc\n\x1a", "t.csv") == "a\nb\nc\n"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"x", "klingon", "not a known encoding"),
        (b"x", "hex", "not a known encoding"),
        (b"ab\xff", "utf-8", "not valid utf-8 text at byte 3"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00", None, "not a text file"),
    ],
)
def test_what_cannot_be_decoded_is_refused(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode(data, "t.csv", encoding)


def test_a_missing_example_is_pointed_to(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="Copy the folder") as caught:
        read_bytes("examples/heart.csv")
    shutil.copytree(str(caught.value).split('"')[1], "examples")
    assert read_bytes("examples/heart.csv").startswith(b"x (mm),")
    for other in ("examples/mine.csv", "heart.csv"):
        with pytest.raises(InputError, match="Check the name"):
            read_bytes(other)


def test_a_missing_file_a_folder_and_a_huge_file_are_refused(tmp_path):
    (tmp_path / "big").write_bytes(b"1" * 101)
    with pytest.raises(InputError, match="Check the name"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(tmp_path / "big", 100)
    assert len(read_bytes(tmp_path / "big", 101)) == 101


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "is empty"),
        ('{"a": 1\n"b": 2}', "line 2, column 1"),
        ('{"a": {"b": 1, "b": 2}}', 'f.json, a: "b" appears twice'),
        ('{"a": [0, NaN]}', r"a\[1\]: nan is not a finite"),
        ("[1e999]", "inf is not a finite"),
        pytest.param("[" + "9" * 5000 + "]", "not a finite", id="long number"),
        pytest.param("[" * 100_000, "nested more than 64", id="deep"),
        ('["\\ud800"]', "surrogate"),
    ],
)
def test_faulty_json_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        parse_json(text, "f.json")


def test_brackets_in_a_string_are_not_nesting():
    assert parse_json('{"a": "\\"' + "[" * 99 + '"}', "f.json") == {"a": '"' + "[" * 99}
