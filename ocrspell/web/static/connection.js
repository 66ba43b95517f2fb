// Talks to the server. The requests about one document go one at a time, so answers come in order.
import { forget, remember, rememberedUnder } from "./memory.js";

const RETRY_MS = 1000, PATIENCE_MS = 5000;
const AWAY = "ocrspell serve does not answer";

/** The server has answered no, so asking again will not help. */
export class Refusal extends Error {}

export const pause = ms => new Promise(resolve => setTimeout(resolve, ms));

/** Gives the response, or throws an error whose message can be shown. */
export async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Error(AWAY);
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: response.statusText }));
  throw new (response.status === 503 ? Error : Refusal)(error);
}

export class Connection {
  #jobs = [];
  #working = false;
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
  fetch(path, body, options = {}) {
    const posting = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    return request(this.base + path, { ...body && posting, ...options });
  }

  /** Waits its turn. While the server is away it fails at once, unless it is `persistent`. */
  ask(path, body, persistent = false) {
    return new Promise((resolve, reject) => {
      if (this.problem && this.#working && !persistent) return reject(new Error(this.problem));
      this.#jobs.push({ path, body, persistent, resolve, reject });
      if (!this.#working) this.#work();
    });
  }

  async #work() {
    this.#working = true;
    while (this.#jobs.length) {
      const [job] = this.#jobs, silence = setTimeout(() => this.#report(AWAY), PATIENCE_MS);
      const [answer, error] = await this.fetch(job.path, job.body).then(response => response.json())
        .then(answer => [answer], error => [null, error]);
      clearTimeout(silence);
      if (!error || error instanceof Refusal) {
        this.#jobs.shift();
        this.#report("");
        if (error) job.reject(error);
        else job.resolve(answer);
        continue;
      }
      this.#report(error.message);
      const waits = own => own.persistent && !this.#closed;
      for (const own of this.#jobs) if (!waits(own)) own.reject(error);
      this.#jobs = this.#jobs.filter(waits);
      if (this.#jobs.length) await pause(RETRY_MS);
    }
    this.#working = false;
  }

  #report(problem) {
    if (problem === this.problem) return;
    this.problem = problem;
    this.onChange();
  }

  /** The browser keeps a decision until the server has it, in case either is closed first. */
  async decide(step) {
    const key = this.prefix + step.token, done = () => this.unsaved.delete(step) && forget(key);
    this.unsaved.add(step);
    remember(key, step);
    try {
      const answer = await this.ask("/decide", step, true);
      done();
      return answer;
    } catch (error) {
      if (error instanceof Refusal) done();
      throw error;
    }
  }

  leftOver() {
    return rememberedUnder(this.prefix);
  }
}

let made = 0;

/** Tokens sort in the order of their making. */
export const newToken = () => `${Date.now()}-${String(made++).padStart(6, "0")}-${Math.random().toString(36).slice(2)}`;
