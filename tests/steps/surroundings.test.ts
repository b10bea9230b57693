import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { stepSettingsFrom } from "../../provider/runtime/environment";
import { watchDownloads } from "../../provider/steps/downloads";
import { openBrowser } from "../../provider/steps/open-browser";
import { scratch } from "../support/scratch";
import { until } from "../support/until";

const PAGE = "http://127.0.0.1:1/a;b$(c)&d/";

test.each([
  ["as the last argument", "", [PAGE]],
  ["in place of %s", " --url=%s --new", [`--url=${PAGE}`, "--new"]],
])("BROWSER gets the URL %s, past a command that is missing and with no shell", async (_name, rest, args) => {
  const script = `require("fs").writeFileSync(__dirname + "/args", JSON.stringify(process.argv.slice(2)))`;
  const folder = path.join(scratch({ "my browser/open.js": script }), "my browser");
  const record = path.join(folder, "args");
  const browser = ["no-such-browser", `"${process.execPath}" "${path.join(folder, "open.js")}"${rest}`].join(
    path.delimiter,
  );

  expect(await openBrowser(PAGE, browser)).toBe(true);

  expect(JSON.parse(await until(() => existsSync(record) && readFileSync(record, "utf8")))).toEqual(args);
});

test.each(["none", "no-such-browser"])("BROWSER=%s opens nothing and does not fail", async (browser) => {
  expect(await openBrowser(PAGE, browser)).toBe(false);
});

test("only this app's keys that arrive during the step are taken from the downloads, each once", async () => {
  const folder = scratch({ "bot.2026-01-01.private-key.pem": "leaked" });
  const next = await watchDownloads(folder, "bot");
  const names = [
    "bot.2026-01-02.private-key (1).pem",
    "bot-two.2026-01-02.private-key.pem",
    "bot.2026-01-02.private-key.pem.part",
    "id_rsa.pem",
  ];
  for (const name of names) writeFileSync(path.join(folder, name), "key");

  expect((await next()).map(({ file }) => path.basename(file))).toEqual([names[0]]);
  expect(await next()).toEqual([]);
  expect(await (await watchDownloads(path.join(folder, "missing"), "bot"))()).toEqual([]);
});

test.each([
  [{}, {}, true],
  [{ CI: "true" }, {}, false],
  [{ CI: "false" }, {}, true],
  [{ CI: "1" }, { interactive: true }, true],
  [{}, { interactive: false }, false],
  [{ PULUMI_GITHUB_APP_INTERACTIVE: "true", CI: "true" }, { interactive: false }, true],
  [{ PULUMI_GITHUB_APP_INTERACTIVE: "0" }, { interactive: true }, false],
])("with the environment %j and the config %j, somebody is present: %s", (env, config, attended) => {
  expect(stepSettingsFrom(env, config).attended).toBe(attended);
});
