"""Ask a server that has the OpenAI chat API, with retries. Needs the `llm` extra."""

import os
import re
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from threading import Event
from typing import Any, NamedTuple

import openai

from ocrspell.errors import ServerError

KEY_VARIABLE = "OCRSPELL_LLM_KEY"
AT_ONCE = 4  # requests
ATTEMPTS = 4
# In seconds. A model on a laptop answers slowly, and may keep the other requests waiting.
CONNECT_TIMEOUT, TIMEOUT, FIRST_WAIT, LONGEST_WAIT = 5.0, 600.0, 0.5, 60.0
SPARE_TOKENS = 500  # beyond one for each character of the question
_REASONING = re.compile(r"(?s)\A.*</think>|<think>.*")


class Answer(NamedTuple):
    text: str = ""
    failure: str = ""  # why there is no text


class _TransientError(Exception):
    def __init__(self, cause: str, wait: float = 0.0) -> None:
        self.cause, self.wait = cause, wait


class Chat:
    """One model on one server. The key is read when it is needed, and is kept nowhere."""

    def __init__(self, url: str, model: str) -> None:
        self.url, self.model = url, model
        self._has_answered = False
        self._refused_options: set[str] = set()

    def answers(self, instruction: str, questions: Sequence[str]) -> Generator[Answer, None, None]:
        """Ask several questions at a time, and give the answers in order."""
        if not questions:
            return
        stopped = Event()
        # Unlike an executor's, these threads do not keep Ctrl-C waiting for a slow answer.
        with self._client() as client, ThreadPool(min(AT_ONCE, len(questions))) as pool:
            try:
                yield from pool.imap(
                    lambda question: self._retried(client, instruction, question, stopped),
                    questions,
                )
            finally:
                stopped.set()

    def _client(self) -> openai.OpenAI:
        """Nothing of OpenAI's variables, and no proxy or redirect, decides what goes where."""
        key = os.environ.get(KEY_VARIABLE, "").strip()
        if not (key.isascii() and key.isprintable()):
            raise ServerError(f"{KEY_VARIABLE} holds characters that no key has")
        unsent: Any = dict.fromkeys(("OpenAI-Organization", "OpenAI-Project"), openai.Omit())
        return openai.OpenAI(
            base_url=self.url,
            api_key=key or "none",
            default_headers=unsent,
            timeout=openai.Timeout(TIMEOUT, connect=CONNECT_TIMEOUT),
            max_retries=0,  # its own would retry a wrong address too
            http_client=openai.DefaultHttpxClient(follow_redirects=False, trust_env=False),
        )

    def _retried(
        self, client: openai.OpenAI, instruction: str, question: str, stopped: Event
    ) -> Answer:
        """Ask with exponential back-off, or wait as long as the server says."""
        cause, wait = "", 0.0
        for attempt in range(ATTEMPTS):
            if stopped.wait(min(wait, LONGEST_WAIT)):
                break
            try:
                return self._ask(client, instruction, question)
            except _TransientError as error:
                cause, wait = error.cause, max(FIRST_WAIT * 2**attempt, error.wait)
        return Answer(failure=f"{cause}, {ATTEMPTS} times")

    def _ask(self, client: openai.OpenAI, instruction: str, question: str) -> Answer:
        """The library's errors are never passed on, since a server may quote the key in them."""
        options: dict[str, Any] = {"temperature": 0, "max_tokens": len(question) + SPARE_TOKENS}
        try:
            completion = client.chat.completions.create(
                model=self.model,
                messages=[
                    {"role": "system", "content": instruction},
                    {"role": "user", "content": question.encode("utf-8", "replace").decode()},
                ],
                **{name: options[name] for name in options.keys() - self._refused_options},
            )
            text = _REASONING.sub("", completion.choices[0].message.content or "")
        except openai.APIConnectionError as error:
            raise self._connection_error(error) from None
        except openai.APIStatusError as error:
            if error.status_code == 400 and error.param in options:  # as reasoning models do
                self._refused_options.add(error.param)
                raise _TransientError(f"the server refused {error.param}") from None
            if problem := self._status_error(error):
                raise problem from None
            return Answer(failure=f"the server answered with status {error.status_code}")
        except (AttributeError, LookupError, TypeError, ValueError):
            if self._has_answered:
                raise _TransientError("the server's answer was malformed") from None
            raise self._wrong_address("this is no server with the OpenAI chat API") from None
        self._has_answered = True
        return Answer(text) if text.strip() else Answer(failure="the model gave no text")

    def _connection_error(self, error: openai.APIConnectionError) -> Exception:
        never_connected = type(error.__cause__).__name__ in ("ConnectError", "ConnectTimeout")
        if never_connected and not self._has_answered:
            return self._wrong_address(f"cannot connect ({error.__cause__})")
        timed_out = isinstance(error, openai.APITimeoutError)
        return _TransientError("the server timed out" if timed_out else "the connection was lost")

    def _status_error(self, error: openai.APIStatusError) -> Exception | None:
        """Tell a busy server from a wrong setting. None if only this question is at fault."""
        status = error.status_code
        if status in (408, 429) or status >= 500:
            wait = 0.0
            with suppress(ValueError):  # it may be a date
                wait = float(error.response.headers.get("retry-after", 0))
            return _TransientError(f"the server answered with status {status}", wait)
        if self._has_answered:
            return None
        if status in (401, 403):
            return ServerError(f"{self.url}: the key is missing or wrong; set {KEY_VARIABLE}")
        if self.model in error.message or re.search(r"(?i)model.*(not.found|exist)", error.message):
            return ServerError(f"{self.url}: the server has no model {self.model!r}")
        if status in (404, 405) or status < 400:
            return self._wrong_address(f"there is no chat API here (status {status})")
        return None

    def _wrong_address(self, cause: str) -> ServerError:
        return ServerError(f"{self.url}: {cause}; check --llm-url, which usually ends in /v1")
