import assert from "node:assert/strict";
import { test } from "node:test";
import {
  formatDateTime,
  formatDuration,
  formatPhone,
  formatTime,
  priorityName,
  setTimeZone,
} from "../../gateway/web/static/lib/format.js";

test("only a full North American number gets dashes", () => {
  assert.deepEqual(["+19165550123", "911", "5550123"].map(formatPhone), ["916-555-0123", "911", "5550123"]);
});

test("a duration is in minutes and seconds, then in hours from 100 minutes", () => {
  const durations = [-5000, 999, 65_000, 5_999_000, 6_000_000];
  assert.deepEqual(durations.map(formatDuration), ["0:00", "0:00", "1:05", "99:59", "1 h"]);
});

test("times use the agency's time zone and a 24-hour clock", () => {
  setTimeZone("America/Los_Angeles");
  assert.equal(formatTime("2026-01-15T08:05:09Z"), "00:05:09");
  assert.equal(formatDateTime("2026-07-15T03:00:00Z"), "Jul 14 20:00:00");
});

test("a priority uses the profile's label, and a bare number gets a prefix", () => {
  const profile = { incidents: { priorities: [{ value: 1, label: "Code Three" }] } };
  const names = [1, 0, null].map((priority) => priorityName(priority, profile));
  assert.deepEqual(names, ["Code Three", "Priority 0", "No priority"]);
  assert.equal(priorityName("E", profile), "Priority E");
});
