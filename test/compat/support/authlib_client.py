"""Signs in and out with Authlib. It prints each URL for the browser, and reads back where the browser ended up."""

import json
import sys

import requests
from authlib.common.security import generate_token
from authlib.common.urls import add_params_to_uri
from authlib.integrations.requests_client import OAuth2Session, OAuthError
from authlib.jose import JsonWebKey, jwt
from authlib.oidc.core import CodeIDToken

issuer, client_id, secret, home = sys.argv[1:]
metadata = requests.get(f"{issuer}/.well-known/openid-configuration", timeout=30).json()
session = OAuth2Session(
    client_id, secret, scope="openid email", redirect_uri=f"{home}callback", code_challenge_method="S256"
)

verifier, nonce = generate_token(48), generate_token()
url, state = session.create_authorization_url(metadata["authorization_endpoint"], code_verifier=verifier, nonce=nonce)
print("login", url, flush=True)
token = session.fetch_token(
    metadata["token_endpoint"], authorization_response=input(), state=state, code_verifier=verifier
)

claims = jwt.decode(
    token["id_token"],
    JsonWebKey.import_key_set(requests.get(metadata["jwks_uri"], timeout=30).json()),
    claims_cls=CodeIDToken,
    claims_options={"iss": {"value": issuer}, "aud": {"value": client_id}},
    claims_params={"nonce": nonce, "client_id": client_id, "access_token": token["access_token"]},
)
claims.validate()
seen = {"id_token": claims["email"]}
seen["refreshed"] = session.refresh_token(metadata["token_endpoint"])["access_token"] != token["access_token"]
seen["userinfo"] = session.get(metadata["userinfo_endpoint"]).json()["email"]

logout = {"id_token_hint": token["id_token"], "post_logout_redirect_uri": home}
print("logout", add_params_to_uri(metadata["end_session_endpoint"], logout), flush=True)
seen["after_logout"] = input()
try:
    session.refresh_token(metadata["token_endpoint"])
except OAuthError as error:
    seen["refresh_after_logout"] = error.error
print("seen", json.dumps(seen), flush=True)
