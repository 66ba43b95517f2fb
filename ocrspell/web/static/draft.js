// What is typed at one word and not yet accepted. It has its own undo, and outlives a reload.
import { forget, remember, remembered } from "./memory.js";

export class Draft {
  #past = [];
  #future = [];
  #lastInput = "";
  /** Null while nothing is typed. */
  text = null;

  /** `key` names the word, as it stands. */
  constructor(key) {
    this.key = `draft/${key}`;
    const left = remembered(this.key);
    if (left !== null) this.type(left, "");
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** Inputs of one kind are undone together, up to the end of a word. */
  type(text, kind, data = null) {
    if (kind !== this.#lastInput || !/^(insert(Composition)?Text|deleteContent)/.test(kind)) this.#past.push(this.text);
    this.#lastInput = /\s/.test(data ?? "") ? "" : kind;
    this.#future = [];
    this.#set(text);
  }

  drop() {
    if (this.text !== null) this.type(null, "drop");
  }

  undo() {
    this.#move(this.#past, this.#future);
  }

  redo() {
    this.#move(this.#future, this.#past);
  }

  /** It has been accepted, or left behind. */
  clear() {
    if (this.text !== null) this.#set(null);
    [this.#past, this.#future, this.#lastInput] = [[], [], ""];
  }

  #move(from, to) {
    to.push(this.text);
    this.#lastInput = "";
    this.#set(from.pop());
  }

  #set(text) {
    this.text = text;
    if (text === null) forget(this.key);
    else remember(this.key, text);
  }
}
