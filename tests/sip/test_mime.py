import encodings

import pytest

from gateway.sip.headers import Headers
from gateway.sip.mime import CPIM, Part, leaves, wrap_cpim
from tests.sip.wire import lines, multipart, part

_MIXED = "multipart/mixed;boundary=b1"
_ENVELOPE = lines("From: <tel:+19165550123>", "NS: imdn <urn:ietf:params:imdn>", "imdn.Message-ID: 1")
_HELP = part("text/plain", b"help")


def opened(content_type, body):
    return [
        (each.media_type, each.text) for each in leaves(Part(Headers([("Content-Type", content_type)]), body))
    ]


@pytest.mark.parametrize(
    ("charset", "codec", "text"),
    [
        ("UTF-8", "utf-8-sig", "ayúdame 🔥"),
        ("us-ascii", "utf-8", "ayúdame"),
        ('"ISO-8859-1"', "latin-1", "ayúdame"),
        ("iso-8859-15", "iso8859-15", "5 €"),
        ("windows-1251", "cp1251", "помогите"),
        ("KOI8-U", "koi8-u", "допоможіть"),
        ("UTF-16", "utf-16", "救命 🔥"),
        ("UTF-16", "utf-16-be", "救命"),
        ("utf16", "utf-16-be", "救命"),
        ("UTF-16LE", "utf-16-le", "救命"),
        ("UCS-2", "utf-16-be", "救命"),
        ("GB2312", "gb2312", "救命"),
        ("Big5", "big5", "救命"),
        ("Shift_JIS", "shift_jis", "助けて"),
        ("EUC-KR", "euc-kr", "도와주세요"),
    ],
)
def test_character_sets(charset, codec, text):
    assert opened(f"text/plain; Charset={charset}", text.encode(codec)) == [("text/plain", text)]


@pytest.mark.parametrize("charset", ["", "unheard-of", "unicode_escape", "utf-7", "hex", "idna", "a\0b"])
def test_any_other_character_set_is_read_as_utf_8(charset):
    assert (
        opened(f"text/plain;charset={charset}", b"\\x41 +2AA- \xc3\xba \xff")[0][1] == "\\x41 +2AA- ú \ufffd"
    )


def test_a_senders_name_for_a_character_set_is_not_remembered():
    opened("text/plain;charset=invented", b"help")

    assert "invented" not in encodings._cache


@pytest.mark.parametrize(
    ("encoding", "body", "text"),
    [
        ("BASE64", b"aGVs\r\ncA==", "help"),
        ("quoted-printable", b"ay=C3=BA=\r\ndame", "ayúdame"),
        ("base64", b"SOS", "SOS"),
    ],
)
def test_transfer_encodings(encoding, body, text):
    encoded = part("text/plain", body, f"Content-Transfer-Encoding: {encoding}")

    assert opened(_MIXED, multipart(encoded)) == [("text/plain", text)]


@pytest.mark.parametrize(
    "body",
    [
        b"preamble\r\n" + multipart(_HELP) + b"epilogue",
        multipart(_HELP).replace(b"\r", b""),
        multipart(b"\r\nhelp"),
        b"--b1 \t\r\n" + _HELP,
        multipart(part("multipart/related;boundary=b12", multipart(_HELP, boundary=b"b12"))),
        multipart(part(CPIM, _ENVELOPE + b"\r\n" + _HELP)),
    ],
    ids=["preamble", "bare line feeds", "no headers", "never closed", "nested", "cpim"],
)
def test_multipart(body):
    assert opened(_MIXED, body) == [("text/plain", "help")]


def test_the_headers_of_an_empty_part_are_not_a_text():
    body = multipart(lines("Content-Type: application/pidf+xml", "Content-ID: <loc@tcc.example>"), _HELP)

    assert opened(_MIXED, body) == [("application/pidf+xml", ""), ("text/plain", "help")]


@pytest.mark.parametrize("content_type", ["multipart/mixed", "multipart/mixed;boundary=other"])
def test_a_missing_or_wrong_boundary_is_found_in_the_body_or_else_the_body_is_kept_whole(content_type):
    assert opened(content_type, multipart(_HELP)) == [("text/plain", "help")]
    assert opened(content_type, b"help") == [("multipart/mixed", "help")]


def test_parts_past_the_limit_are_kept_together():
    inner = part("multipart/mixed;boundary=b2", multipart(*[_HELP] * 60, boundary=b"b2"))

    found = opened(_MIXED, multipart(*[inner] * 60))

    assert len(found) <= 2 * 64
    assert sum(text.count("help") for _, text in found) == 60 * 60


def test_endless_nesting_is_not_followed():
    assert [kind for kind, _ in opened(CPIM, part(CPIM, b"") * 5000)] == [CPIM]


@pytest.mark.parametrize(
    "body",
    [
        _ENVELOPE + b"\r\n" + _HELP,
        _ENVELOPE + _HELP,
        _ENVELOPE + b"\r\nhelp",
        _ENVELOPE + b"\r\nMIME-Version: 1.0\r\n" + _HELP,
        part(CPIM, _ENVELOPE + b"\r\n" + _HELP),
        b"help",
    ],
    ids=["by the book", "one block", "no content headers", "mime version", "own type inside", "not wrapped"],
)
def test_cpim(body):
    assert opened(CPIM, body) == [("text/plain", "help")]


@pytest.mark.parametrize("text", ["¿Dónde está?", "Content-Type: a/b\r\n\r\nStay inside", "\r\nNote: go"])
def test_a_wrapped_reply_comes_out_unchanged(text):
    wrapped = wrap_cpim(text, "sip:911@psap.example", "tel:+19165550123")

    assert wrapped.startswith(lines("From: <sip:911@psap.example>", "To: <tel:+19165550123>", ""))
    assert opened(CPIM, wrapped) == [("text/plain", text)]
