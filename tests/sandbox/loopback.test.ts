import { isLoopback } from "../../sandbox/loopback";

test.each([
  ["http://127.0.0.1:3000/hook", true],
  ["https://localhost/", true],
  ["http://[::1]:80/", true],
  ["https://example.com/", false],
  ["http://127.0.0.1.example.com/", false],
  ["http://localhost@example.com/", false],
  ["file://localhost/hook", false],
  ["localhost", false],
])("%s is loopback: %s", (url, expected) => {
  expect(isLoopback(url)).toBe(expected);
});
