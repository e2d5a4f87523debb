"""Builds TLS contexts from PEM files."""

import ssl
from pathlib import Path
from typing import Self

from gateway.errors import SetupError
from gateway.util.files import read_bytes
from gateway.util.model import Model


class Tls(Model):
    certificate: Path  # with any intermediates after it
    key: Path

    def beside(self, folder: Path) -> Self:
        return self.replace(certificate=folder / self.certificate, key=folder / self.key)

    def client_context(self, ca: Path | None) -> ssl.SSLContext:
        """For connections that the gateway makes. With no `ca`, the system's authorities are trusted."""
        self.context(ca)  # for its clearer errors
        context = ssl.create_default_context(cafile=ca)
        context.load_cert_chain(self.certificate, self.key)
        return context

    def context(self, client_ca: Path | None = None) -> ssl.SSLContext:
        """With `client_ca`, a client must present a certificate signed by that CA."""
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.minimum_version = ssl.TLSVersion.TLSv1_2
        # OpenSSL's errors do not name the file, so each file is checked separately first.
        _load_certificates(ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), self.certificate)
        read_bytes(self.key)
        try:
            context.load_cert_chain(self.certificate, self.key, password=self._refuse_to_prompt)
        except ssl.SSLError as error:
            if error.reason and error.reason.endswith(("_TOO_SMALL", "_TOO_WEAK")):
                raise SetupError(f"{self.certificate}: its key or signature is too weak") from None
            raise SetupError(f"{self.key}: this is not the PEM private key of {self.certificate}") from None
        if client_ca:
            _load_certificates(context, client_ca)
            context.verify_mode = ssl.CERT_REQUIRED
        return context

    def _refuse_to_prompt(self) -> str:
        raise SetupError(f"{self.key}: the key has a passphrase; give a copy without one")


def _load_certificates(context: ssl.SSLContext, certificates: Path) -> None:
    read_bytes(certificates)
    try:
        context.load_verify_locations(certificates)
    except ssl.SSLError:
        raise SetupError(f"{certificates}: this is not a PEM certificate") from None
