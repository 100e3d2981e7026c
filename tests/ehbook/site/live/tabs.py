"""One small way to drive Chromium and Firefox, so that a test can be written once for both.

Playwright cannot drive a stock Firefox, so that is spoken to in WebDriver BiDi.
"""

import contextlib
import json
import re
import subprocess
import sys
import threading

import websocket

SECONDS = 120
UNTIL = """(async () => {
  for (const end = Date.now() + 90000; !(CONDITION); await new Promise(go => setTimeout(go, 20))) {
    if (Date.now() > end) return false;
  }
  return true;
})()"""
ON_A_MAC = sys.platform == "darwin"
TO_THE_END = "ControlOrMeta+ArrowDown" if ON_A_MAC else "ControlOrMeta+End"  # of a text
KEYS = {"Tab": "\ue004", "Enter": "\ue006", "Shift": "\ue008", "End": "\ue010", "Escape": "\ue00c"}
KEYS |= {"Backspace": "\ue003", "ArrowDown": "\ue015"}
KEYS["ControlOrMeta"] = "\ue03d" if ON_A_MAC else "\ue009"
# With no DNS, Firefox can reach only the addresses that the test gives it.
PREFERENCES = {"network.dns.disabled": True, "network.proxy.type": 0}


class Tab:
    def until(self, condition):
        assert self.js(UNTIL.replace("CONDITION", condition)), condition


class ChromiumTab(Tab):
    def __init__(self, page):
        self.goto, self.js, self.reload = page.goto, page.evaluate, page.reload
        self.type, self.press = page.keyboard.type, page.keyboard.press


class FirefoxTab(Tab):
    def __init__(self, socket, viewport):
        self.socket, self.sent = socket, 0
        self._call("session.new", capabilities={})
        self.context = self._call("browsingContext.create", type="tab")["context"]
        self._call("browsingContext.setViewport", context=self.context, viewport=viewport)

    def _call(self, method, **params):
        self.sent += 1
        self.socket.send(json.dumps({"id": self.sent, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv())).get("id") != self.sent:
            pass
        assert reply["type"] == "success", reply
        return reply["result"]

    def goto(self, url):
        self._call("browsingContext.navigate", context=self.context, url=url, wait="complete")

    def reload(self):
        self._call("browsingContext.reload", context=self.context, wait="complete")

    def js(self, source):
        expression = f"Promise.resolve((0, eval)({json.dumps(source)})).then(JSON.stringify)"
        target = {"context": self.context}
        reply = self._call(
            "script.evaluate", expression=expression, target=target, awaitPromise=True
        )
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"].get("value", "null"))

    def _keys(self, chords):
        actions = [
            {"type": kind, "value": KEYS.get(key, key)}
            for chord in chords
            for kind, keys in (("keyDown", chord), ("keyUp", chord[::-1]))
            for key in keys
        ]
        source = {"type": "key", "id": "keyboard", "actions": actions}
        self._call("input.performActions", context=self.context, actions=[source])

    def type(self, text):
        self._keys([["Enter" if key == "\n" else key] for key in text])

    def press(self, chord):
        self._keys([chord.split("+")])


@contextlib.contextmanager
def firefox(program, profile, viewport):
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines), encoding="utf-8")
    options = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    with subprocess.Popen(
        [program, *options], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        try:
            addresses = (re.search(rb"listening on (ws://\S+)", line) for line in process.stderr)
            address = next(filter(None, addresses))[1].decode()
            threading.Thread(target=process.stderr.read, daemon=True).start()  # or the pipe fills
            socket = websocket.create_connection(
                f"{address}/session", SECONDS, suppress_origin=True, http_no_proxy=["*"]
            )
            with contextlib.closing(socket):
                yield FirefoxTab(socket, viewport)
        finally:
            process.terminate()
