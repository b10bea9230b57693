import type { Exchange } from "../../sandbox";
import { contractViolations } from "../support/openapi";

function violations(fields: Partial<Exchange>, ghesVersion?: string) {
  const exchange = {
    method: "GET",
    path: "/app/hook/config",
    query: {},
    headers: {},
    body: undefined,
    status: 200,
    reply: {},
  };
  return contractViolations({
    kind: ghesVersion ? "ghes" : "github.com",
    ghesVersion,
    requests: [{ ...exchange, ...fields }],
  });
}

test("a sound exchange passes, and so does the reply that a fault replaced", () => {
  expect(violations({})).toEqual([]);
  expect(violations({ status: 502, reply: "<html>", fault: "502" })).toEqual([]);
});

test.each([
  [{ method: "POST", path: "/app/keys" }, "no such operation"],
  [{ method: "DELETE" }, "no such operation"],
  [{ path: "/app/hook/deliveries", query: { page: "2" }, reply: [] }, "no parameter page"],
  [{ path: "/app/hook/deliveries", query: { per_page: "many" }, reply: [] }, "per_page must be integer"],
  [{ body: {} }, "takes no body"],
  [{ method: "PATCH" }, "needs a body"],
  [{ method: "PATCH", body: { secret: 7 } }, "request/secret must be string"],
  [{ method: "PATCH", body: { active: true } }, "request has no field active"],
  [{ status: 201 }, "status 201 is not listed"],
  [{ status: 404 }, "refusal has no message"],
  [{ path: "/app" }, "must have required property 'id'"],
  [{ reply: { url: "not a URL" } }, 'must match format "uri"'],
  [{ method: "DELETE", path: "/installation/token", status: 204 }, "must be empty"],
])("%j is caught", (fields, message) => {
  expect(violations(fields)).toEqual([expect.stringContaining(message)]);
});

test("each host is held to its own description", () => {
  const listing = { path: "/enterprises/e/apps/installable_organizations", reply: [] };
  expect(violations(listing, "3.19")).toEqual([]);
  expect(violations(listing, "3.18")).toEqual([expect.stringContaining("no such operation")]);
});
