import io
import time
from uuid import uuid4

from ocrspell import Document

from .scripted import SCAN


class Opened:
    """A document, as the page talks to it."""

    def __init__(self, client, *files, pages=3):
        named = [(io.BytesIO(data), f"scan {i}.tif") for i, data in enumerate(files or [SCAN], 1)]
        self.client = client
        self.url = (
            "/api/documents/" + client.post("/api/documents", data={"files": named}).json["id"]
        )
        self.wait(pages)

    def get(self, path=""):
        return self.client.get(self.url + path)

    def post(self, path, **body):
        return self.client.post(self.url + path, json=body)

    def wait(self, pages=3):
        for _ in range(6000):
            status = self.get().json
            if sum(left is not None for left in status["left"]) + len(status["failures"]) >= pages:
                return status
            time.sleep(0.01)
        raise AssertionError(status)

    def fix(self, page, raw, text, **more):
        place = [place["raw"] for place in self.get(f"/pages/{page}").json["places"]].index(raw)
        fixes = [{"place": place, "raw": raw, "text": text}]
        return self.post("/decide", **{"token": str(uuid4()), "page": page, "fixes": fixes} | more)

    @property
    def texts(self):
        return [page.text for page in Document.from_json(self.get("/download/json").data).pages]
