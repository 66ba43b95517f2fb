// Talks to the server about one document. Requests go one at a time, so answers come in order.

const RETRY_MS = 1000;

export class Refusal extends Error {}

export class Connection {
  #queue = Promise.resolve();
  #closed = false;
  /** The decisions that the server has not confirmed yet. */
  unsaved = new Set();
  /** Why the server cannot be reached, if it cannot. */
  problem = "";

  constructor(id, onChange) {
    this.base = `/api/documents/${id}`;
    this.prefix = `unsaved/${id}/`;
    this.onChange = onChange;
  }

  close() {
    this.#closed = true;
    this.onChange = () => {};
  }

  /** One try, outside the queue. */
  async fetch(path, body) {
    const posting = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(this.base + path, body && posting).catch(() => {
      throw new Error("ocrspell serve does not answer");
    });
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({ error: response.statusText }));
    throw new (response.status === 503 ? Error : Refusal)(error);
  }

  /** Waits its turn, and for as long as the server is away. */
  ask(path, body) {
    const answer = this.#queue.then(() => this.#retry(path, body));
    this.#queue = answer.catch(() => {});
    return answer;
  }

  async #retry(path, body) {
    for (;;) {
      try {
        const answer = await (await this.fetch(path, body)).json();
        this.#report("");
        return answer;
      } catch (error) {
        if (error instanceof Refusal || this.#closed) throw error;
        this.#report(error.message);
        await new Promise(resolve => setTimeout(resolve, RETRY_MS));
      }
    }
  }

  #report(problem) {
    if (problem === this.problem) return;
    this.problem = problem;
    this.onChange();
  }

  /** The browser keeps a decision until the server has it, in case either is closed first. */
  async decide(step) {
    const key = this.prefix + step.token;
    this.unsaved.add(step);
    try {
      localStorage.setItem(key, JSON.stringify(step));
    } catch { /* storage is off or full, and the server is the main keeper anyway */ }
    const forget = () => {
      this.unsaved.delete(step);
      try {
        localStorage.removeItem(key);
      } catch { /* as above */ }
    };
    try {
      const answer = await this.ask("/decide", step);
      forget();
      return answer;
    } catch (error) {
      if (error instanceof Refusal) forget();
      throw error;
    }
  }

  leftOver() {
    try {
      const keys = Object.keys(localStorage).filter(key => key.startsWith(this.prefix));
      return keys.sort().map(key => JSON.parse(localStorage.getItem(key)));
    } catch {
      return [];
    }
  }
}

let made = 0;

/** Tokens sort in the order of their making. */
export const newToken = () => `${Date.now()}-${String(made++).padStart(6, "0")}-${Math.random().toString(36).slice(2)}`;
