"""Certificates and keys for tests, good and bad."""

from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives import serialization as pem
from cryptography.hazmat.primitives.asymmetric import ec


def _alternative(name):
    try:
        return x509.IPAddress(ip_address(name))
    except ValueError:
        return x509.DNSName(name)


def write_certificate(folder, *names, days=(-1, 90), password=None, by_authority=False):
    """Gives the options of `elicit serve` that name the two files. `days` count from now."""
    key = ec.generate_private_key(ec.SECP256R1())
    signer = ec.generate_private_key(ec.SECP256R1()) if by_authority else key
    start, end = (datetime.now(UTC) + timedelta(days=each) for each in days)
    subject, issuer = (
        x509.Name.from_rfc4514_string(f"CN={name}")
        for name in ("elicit.example.org", "Authority" if by_authority else "elicit.example.org")
    )
    builder = x509.CertificateBuilder(issuer, subject, key.public_key(), 1, start, end)
    if names:
        builder = builder.add_extension(x509.SubjectAlternativeName(map(_alternative, names)), critical=False)
    lock = pem.BestAvailableEncryption(password) if password else pem.NoEncryption()
    folder.mkdir(exist_ok=True)
    (folder / "certificate.pem").write_bytes(
        builder.sign(signer, hashes.SHA256()).public_bytes(pem.Encoding.PEM)
    )
    (folder / "key.pem").write_bytes(key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, lock))
    return ["--certificate", folder / "certificate.pem", "--key", folder / "key.pem"]
