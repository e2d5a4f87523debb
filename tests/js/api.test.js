import assert from "node:assert/strict";
import { test } from "node:test";
import { apiUrl, request } from "../../gateway/web/static/lib/api.js";

test("an ID and a query are escaped in a URL", () => {
  assert.equal(apiUrl("/users/{id}", { id: "a/b" }), "/api/v1/users/a%2Fb");
  assert.equal(apiUrl("/sessions", { query: { caller: "+19165550123" } }), "/api/v1/sessions?caller=%2B19165550123");
});

test("a refusal keeps its rule, and its outcome is known", async (t) => {
  const error = { code: "silent", message: "Silent.", rule: "Caller safety", overridable: true };
  t.mock.method(globalThis, "fetch", async () => Response.json({ error }, { status: 409 }));
  await assert.rejects(request("/", {}), { ...error, status: 409, outcomeUnknown: false });
});

test("the outcome is unknown after a server error", async (t) => {
  t.mock.method(globalThis, "fetch", async () => Response.json({}, { status: 500 }));
  await assert.rejects(request("/", {}), { status: 500, outcomeUnknown: true });
});

test("the outcome is unknown when there is no response", async (t) => {
  t.mock.method(globalThis, "fetch", () => Promise.reject(new TypeError("Failed to fetch")));
  await assert.rejects(request("/", {}), { code: "unreachable", outcomeUnknown: true });
});
