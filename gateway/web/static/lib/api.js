// Requests to the gateway.

const TIMEOUT_MS = 10_000;

export class ApiError extends Error {
  /**
   * @param {number} status 0 if the gateway did not answer
   * @param {{code: string, message: string, rule?: string, overridable?: boolean}} error
   */
  constructor(status, error) {
    super(error.message);
    this.status = status;
    this.code = error.code;
    this.rule = error.rule;
    this.overridable = error.overridable ?? false;
  }

  /** The request may or may not have been carried out. */
  get inDoubt() {
    return this.status === 0 || this.status >= 500;
  }
}

/**
 * A GET, or with a body a POST.
 * @param {string} url
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function request(url, body) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  let response;
  let answer;
  try {
    response = await fetch(url, { ...post, signal: AbortSignal.timeout(TIMEOUT_MS) });
    answer = response.status === 204 ? null : await response.json();
  } catch {
    throw new ApiError(0, { code: "unreachable", message: "The gateway did not answer." });
  }
  if (!response.ok) throw new ApiError(response.status, answer.error ?? { code: "failed", message: "It failed." });
  return answer;
}

/**
 * @param {string} path
 * @param {object} [body]
 */
export const api = (path, body) => request(`/api/v1${path}`, body);

/** For a command. crypto.randomUUID needs https, which a closed network may not have. */
export const newId = () => [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(36)).join("");
