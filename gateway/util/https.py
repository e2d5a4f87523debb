"""Outgoing HTTPS: which certificate authorities are trusted, and why a certificate was refused."""

import ssl
from functools import cache
from pathlib import Path

import httpx

from gateway.errors import SetupError
from gateway.util.files import decode, read_bytes

# By OpenSSL's X509_V_ERR codes.
_CERTIFICATE_PROBLEMS = {
    9: "is not valid yet",
    10: "has expired",
    **dict.fromkeys((2, 18, 19, 20, 21), "is not from a trusted authority"),
    **dict.fromkeys((62, 64), "is for a different host"),
}
_DER_SEQUENCE = b"\x30\x82"


@cache
def default_trust() -> ssl.SSLContext:
    """certifi's authorities and the system's, because a county installs its own only in the system's."""
    context = httpx.create_ssl_context(trust_env=False)
    context.load_default_certs()
    return context


def trust_only(ca_file: Path) -> ssl.SSLContext:
    """Reads PEM, or DER, which Windows exports by default."""
    content = read_bytes(ca_file)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # the file may hold only an intermediate authority
    try:
        is_der = content.startswith(_DER_SEQUENCE)
        # OpenSSL skips the comments in a PEM file, but Python accepts them only in ASCII.
        certificates = content if is_der else decode(content, ca_file).encode("ascii", "ignore").decode()
        context.load_verify_locations(cadata=certificates)
    except (ssl.SSLError, ValueError, SetupError):
        raise SetupError(f"{ca_file}: this is not a PEM or DER certificate") from None
    return context


def new_client(timeout: httpx.Timeout, trust: ssl.SSLContext) -> httpx.AsyncClient:
    return httpx.AsyncClient(
        verify=trust,
        timeout=timeout,
        # Servers drop idle connections, and a text sent on a dropped one has an unknown outcome.
        limits=httpx.Limits(max_connections=None, keepalive_expiry=2),
        # Loopback addresses bypass any proxy that the environment sets.
        mounts={f"all://{host}": None for host in ("127.0.0.1", "localhost", "[::1]")},
    )


def unreachable(who: str, error: BaseException) -> str:
    """Says that `who` cannot be reached, and why, if the cause of `error` is its certificate."""
    for cause in _causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            problem = _CERTIFICATE_PROBLEMS.get(cause.verify_code, f"was refused ({cause.verify_message})")
            return f"{who} cannot be reached: its certificate {problem}"
    return f"{who} cannot be reached"


def _causes(error: BaseException | None) -> list[BaseException]:
    chain: list[BaseException] = []
    while error and error not in chain:  # an error that is raised again can become its own cause
        chain.append(error)
        error = error.__cause__ or error.__context__
    return chain
