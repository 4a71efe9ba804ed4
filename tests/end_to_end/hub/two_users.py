"""Starts JupyterHub on loopback in the current folder, and runs one cell for two users at once.

Prints what each user's kernel printed, as JSON.
"""

import asyncio
import json
import secrets
import socket
import subprocess
import sys
from pathlib import Path

from tornado.httpclient import AsyncHTTPClient, HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

USERS = ["first", "second"]
CELL = """let gain = TransferFunction::first_order(2.0, 1.0, 0.0)?.static_gain();
println!("{gain} {}", std::env::var("EVCXR_TMPDIR")?);"""
TOKEN = secrets.token_hex(16)
HEADERS = {"Authorization": f"token {TOKEN}"}


def free_addresses(count):
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    addresses = [f"http://127.0.0.1:{held.getsockname()[1]}" for held in sockets]
    for held in sockets:
        held.close()
    return addresses


PUBLIC, HUB, PROXY = free_addresses(3)
SETTINGS = {
    "JupyterHub": {
        "bind_url": PUBLIC,
        "hub_bind_url": HUB,
        "authenticator_class": "null",
        "spawner_class": "simple",
        "services": [{"name": "test", "api_token": TOKEN}],
        "load_roles": [{"name": "test", "services": ["test"], "scopes": ["admin:users", "servers", "access:servers"]}],
    },
    "Authenticator": {"allow_all": True},
    "ConfigurableHTTPProxy": {"api_url": PROXY},
    "SimpleLocalProcessSpawner": {"home_dir_template": str(Path("homes/{username}").absolute())},
    "Spawner": {
        "ip": "127.0.0.1",
        "args": ["--allow-root", "--MappingKernelManager.kernel_info_timeout=300"],
        "start_timeout": 300,
        "http_timeout": 300,
    },
}


async def post(path, body):
    """Tries until the hub, and then the user's server, is there to answer."""
    while True:
        request = HTTPRequest(PUBLIC + path, "POST", HEADERS, json.dumps(body), follow_redirects=False, request_timeout=300)
        try:
            return json.loads((await AsyncHTTPClient().fetch(request)).body or "null")
        except (OSError, HTTPClientError) as cause:
            print(path, cause, file=sys.stderr)
            await asyncio.sleep(1)


async def run_cell(user):
    await post(f"/hub/api/users/{user}", {})
    await post(f"/hub/api/users/{user}/server", {})
    kernel = await post(f"/user/{user}/api/kernels", {"name": "muffle"})
    address = f"{PUBLIC.replace('http', 'ws')}/user/{user}/api/kernels/{kernel['id']}/channels"
    channel = await websocket_connect(HTTPRequest(address, headers=HEADERS, connect_timeout=300, request_timeout=300))
    header = {"msg_id": "cell", "msg_type": "execute_request", "session": user, "username": user, "version": "5.3"}
    request = {"header": header, "parent_header": {}, "metadata": {}, "channel": "shell", "content": {"code": CELL}}
    await channel.write_message(json.dumps(request))
    while True:
        message = json.loads(await channel.read_message())
        if message["header"]["msg_type"] in ("stream", "error"):
            return message["content"].get("text", str(message["content"])).strip()


async def main():
    Path("settings.json").write_text(json.dumps(SETTINGS))
    hub = subprocess.Popen([sys.executable, "-m", "jupyterhub", "-f", "settings.json"], stdout=sys.stderr)
    try:
        printed = await asyncio.wait_for(asyncio.gather(*map(run_cell, USERS)), 400)
        print(json.dumps(dict(zip(USERS, printed))))
    finally:
        hub.terminate()
        hub.wait()


asyncio.run(main())
