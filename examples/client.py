"""Filters four readings of the Nile over a WebSocket. It needs the package websocket-client."""

import json
import math
import os
import sys
from contextlib import closing
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from websocket import create_connection

base = os.environ.get("HOIST_URL", "http://127.0.0.1:8080")
token = os.environ.get("HOIST_TOKEN")
headers = {"Authorization": f"Bearer {token}"} if token else {}
flows = [1120, 1160, None, 1210]  # None is a missing reading

body = json.dumps({"model": "nile", "idle_ttl_seconds": 600}).encode()
try:
    session = json.load(urlopen(Request(f"{base}/v1/sessions", body, headers)))
except HTTPError as refusal:
    sys.exit(json.load(refusal)["message"])

url = f"{base.replace('http', 'ws', 1)}/v1/sessions/{session['id']}/stream"
with closing(create_connection(url, header=headers)) as socket:
    for flow in flows:
        socket.send(json.dumps({"inputs": {"flow": flow}}))
        reply = json.loads(socket.recv())
        if reply["type"] == "error":
            sys.exit(reply["message"])
        level = reply["outputs"]["level"]
        print(f"step {reply['step']}: level {level['mean']:.1f}, sd {math.sqrt(level['variance']):.1f}")
