// Unsent text, stored by session and field.

export class DraftStore {
  #storage;

  /** @param {Pick<Storage, "getItem" | "setItem" | "removeItem">} storage */
  constructor(storage) {
    this.#storage = storage;
  }

  /**
   * @param {?string} sessionId
   * @param {string} field
   */
  get(sessionId, field) {
    return this.#storage.getItem(storageKey(sessionId, field)) ?? "";
  }

  /**
   * @param {?string} sessionId
   * @param {string} field
   * @param {string} value
   */
  set(sessionId, field, value) {
    if (value) this.#storage.setItem(storageKey(sessionId, field), value);
    else this.#storage.removeItem(storageKey(sessionId, field));
  }

  /**
   * Removes text that was sent, and keeps anything typed while the request was in progress.
   * @param {string} sessionId
   * @param {string} field
   * @param {string} sent
   * @returns {boolean} false if the draft no longer starts with the sent text, and so was left alone
   */
  removeSent(sessionId, field, sent) {
    const typed = this.get(sessionId, field);
    if (!typed.startsWith(sent)) return false;
    this.set(sessionId, field, typed.slice(sent.length).trimStart());
    return true;
  }
}

/** @type {(sessionId: ?string, field: string) => string} */
const storageKey = (sessionId, field) => `text911.draft.${sessionId}.${field}`;
