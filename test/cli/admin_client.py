"""Calls the admin API with stubs made from the proto files alone, and prints what it saw as JSON."""

import json
import os
import sys
import urllib.parse
import urllib.request

import grpc
from google.protobuf.field_mask_pb2 import FieldMask
from grantlog.admin.v1 import tenant_pb2, tenant_pb2_grpc


def failure(call):
    try:
        call()
    except grpc.RpcError as error:
        return error
    sys.exit("the call did not fail")


def fetch_token(issuer):
    form = {
        "grant_type": "client_credentials",
        "scope": "grantlog:admin",
        "client_id": os.environ["GRANTLOG_CLIENT_ID"],
        "client_secret": os.environ["GRANTLOG_CLIENT_SECRET"],
    }
    with urllib.request.urlopen(f"{issuer}/token", urllib.parse.urlencode(form).encode()) as answer:
        return json.load(answer)["access_token"]


tenants = tenant_pb2_grpc.TenantServiceStub(grpc.insecure_channel(os.environ["GRANTLOG_ADMIN_ADDRESS"]))

anonymous = failure(lambda: tenants.ListTenants(tenant_pb2.ListTenantsRequest()))
token = fetch_token(dict(anonymous.trailing_metadata())["grantlog-issuer"])
bearer = [("authorization", f"Bearer {token}")]

tenant = tenant_pb2.Tenant(display_name="Pitão")
created = tenants.CreateTenant(tenant_pb2.CreateTenantRequest(tenant_id="python", tenant=tenant), metadata=bearer)

update = tenant_pb2.UpdateTenantRequest(
    tenant=tenant_pb2.Tenant(name=created.name, etag=created.etag, magic_link=False),
    update_mask=FieldMask(paths=["magic_link"]),
)
updated = tenants.UpdateTenant(update, metadata=bearer)
stale = failure(lambda: tenants.UpdateTenant(update, metadata=bearer))

pages, page_token = [], ""
while not pages or page_token:
    page = tenants.ListTenants(tenant_pb2.ListTenantsRequest(page_size=1, page_token=page_token), metadata=bearer)
    pages.append([tenant.name for tenant in page.tenants])
    page_token = page.next_page_token

seen = {
    "anonymous": anonymous.code().name,
    "display_name": updated.display_name,
    "magic_link": [created.magic_link, updated.magic_link],
    "created": created.create_time.ToMilliseconds(),
    "stale": stale.code().name,
    "listed": sum(pages, []),
}
print(json.dumps(seen))
