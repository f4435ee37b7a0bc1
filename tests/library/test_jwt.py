import base64
import hmac
import json
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from tests.library.running import failure, value

# pytest resets the filter that the module installs.
pytestmark = pytest.mark.filterwarnings("ignore:The HMAC key")


def write_keys(private):
    pem = serialization.Encoding.PEM
    Path("private").write_bytes(
        private.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    Path("public").write_bytes(private.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo))


def token(algorithm, key):
    def encode(data):
        return base64.urlsafe_b64encode(data).rstrip(b"=")

    signed = encode(json.dumps({"alg": algorithm}).encode()) + b"." + encode(b'{"id":1}')
    return (signed + b"." + encode(key and hmac.digest(key, signed, "sha256"))).decode()


def test_options_become_claims():
    claims = value('jwt.verify(jwt.sign({ sub: 7 }, "k", { expires: "1h", audience: "a", issuer: "i" }), "k")')
    assert (claims["sub"], claims["aud"], claims["iss"], claims["exp"] - claims["iat"]) == (7, "a", "i", 3600)


def test_a_token_signed_elsewhere_verifies():
    assert value(f'jwt.verify("{token("HS256", b"k")}", "k")') == {"id": 1}


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ('jwt.sign({}, "k"), "other"', "signature verification failed"),
        ('jwt.sign({ exp: 1 }, "k"), "k"', "expired"),
        ('jwt.sign({}, "k", { not_before: "1h" }), "k"', "not valid yet"),
        ('jwt.sign({}, "k"), "k", { algorithm: "HS512" }', "algorithm mismatch"),
        (f'"{token("none", b"")}", "k"', "'none' is not allowed"),
        ('"a.b", "k"', "invalid token format"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_token_is_refused(arguments, reason):
    assert reason in failure(f"jwt.verify({arguments})")
    assert value(f"jwt.valid({arguments})") is False


@pytest.mark.parametrize("algorithm", ["RS256", "ES256"])
def test_a_public_key_verifies_but_is_no_shared_secret(algorithm):
    write_keys(
        rsa.generate_private_key(65537, 2048) if algorithm == "RS256" else ec.generate_private_key(ec.SECP256R1())
    )
    signed = f'jwt.sign({{ id: 1 }}, fs.read("private"), {{ algorithm: "{algorithm}" }})'
    assert value(f'jwt.verify({signed}, fs.read("public")).id') == 1
    assert value(f'jwt.valid("{token("HS256", Path("public").read_bytes())}", fs.read("public"))') is False
    assert "does not suit" in failure(f'jwt.sign({{}}, "text", {{ algorithm: "{algorithm}" }})')
