import { readFileSync } from "node:fs";
import path from "node:path";
import { launchChromium } from "../../scripts/chromium.mts";
import { deployed, MANIFEST, pageOf, Project } from "../support/engine";
import { github } from "../support/github";

let browser;
beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser.close());

/** Starts `pulumi up` and opens its page. `SCREENSHOTS` names a folder that gets pictures of it. */
async function visit(stack) {
  const running = stack.start(["up", "--yes", "--skip-preview"]);
  const context = await browser.newContext({ viewport: { width: 840, height: 400 } });
  const page = await context.newPage();
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => /Content Security/.test(message.text()) && errors.push(message.text()));
  await page.goto(await pageOf(running));

  async function follow(name: string) {
    const [tab] = await Promise.all([
      context.waitForEvent("page"),
      page.getByText(name, { exact: true }).click(),
    ]);
    await tab.waitForLoadState();
    return tab;
  }
  async function picture(name: string) {
    const backgrounds = [];
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      backgrounds.push(await page.evaluate("getComputedStyle(document.body).backgroundColor"));
      const { SCREENSHOTS } = process.env;
      if (SCREENSHOTS)
        await page.screenshot({ path: path.join(SCREENSHOTS, `${name}-${colorScheme}.png`), fullPage: true });
    }
    expect(backgrounds[0]).not.toBe(backgrounds[1]);
  }
  async function finished() {
    expect(await running.done).toMatchObject({ code: 0 });
    await page.getByText("The run has ended").waitFor();
    expect(errors).toEqual([]);
  }
  return { page, follow, picture, finished };
}

test("a person registers with one click on GitHub, after a sign-in that lost the first form", async () => {
  const sandbox = await github({ quirks: { signedOutAtFirst: true } });
  const description = `</script><img src=x onerror="alert(1)"> & "quotes" 'too'`;
  const stack = await new Project({ manifest: { ...MANIFEST, description } }).stack("dev", sandbox);
  const { follow, picture, finished } = await visit(stack);
  await picture("register");

  const signIn = await follow("Continue to GitHub");
  await signIn.getByRole("button", { name: "Sign in" }).click();
  await signIn.getByText("We didn't find an App Manifest").waitFor();
  const form = await follow("Continue to GitHub");
  await form.getByRole("button", { name: "Create GitHub App for acme" }).click();

  await form.getByText("Done", { exact: true }).waitFor();
  await finished();
  expect(sandbox.apps()).toMatchObject([{ name: "Review Bot", description }]);
});

test("a person drops a new key on the page, and then changes a permission", async () => {
  const { project, stack, app } = await deployed();
  stack.configure({ keyRotation: { version: 2 } });
  project.editManifest({ default_permissions: { ...MANIFEST.default_permissions, issues: "write" } });
  const { page, follow, picture, finished } = await visit(stack);

  await page
    .getByLabel("Drop the .pem file here")
    .setInputFiles({ name: "notes.txt", mimeType: "text/plain", buffer: Buffer.from("hello") });
  await page.getByRole("alert").waitFor();
  await picture("new-key");

  const keys = await follow("Open the app's keys");
  const [download] = await Promise.all([
    keys.waitForEvent("download"),
    keys.getByRole("button", { name: "New key" }).click(),
  ]);
  const dataTransfer = await page.evaluateHandle(
    `{ const data = new DataTransfer(); data.items.add(new File([${JSON.stringify(readFileSync(await download.path(), "utf8"))}], "key.pem")); data }`,
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });

  await page.getByRole("row", { name: "Issues No access Read and write" }).waitFor();
  await picture("permissions");
  const form = await follow("Open it on GitHub");
  await form.getByText("Repository permissions").click();
  await form.locator('[name="permissions[issues]"]').selectOption({ label: "Read and write" });
  await form.getByRole("button", { name: "Save changes" }).click();

  await finished();
  expect(app.permissions.issues).toBe("write");
  expect((await stack.outputs()).fingerprint).toBe(app.keys[1].sha256);
});
