import * as z from "zod/mini";

const text = (description: string) =>
  z.string("Must be text. In YAML, put it in quotes.").check(z.describe(description));
const flag = (description: string) => z.boolean("Must be true or false.").check(z.describe(description));
const list = (description: string, example: string) =>
  z
    .array(
      z.string(`Each item must be plain text, such as ${example}.`),
      `Must be a list, such as [${example}].`,
    )
    .check(z.describe(description));

export const levelSchema = z.enum(["read", "write", "admin"]);

export const HOOK_KEYS = {
  url: text("Where GitHub delivers events. A stack's github-app:webhookUrl replaces it."),
  active: flag("Whether GitHub delivers events. Defaults to true."),
};

/** The schema of each key that GitHub takes in a manifest, in the order that files are written in. */
export const MANIFEST_KEYS = {
  name: text(
    "The app's name: at most 34 characters, unique on its host. A stack's github-app:name replaces it.",
  ),
  description: text("Shown to people who install the app."),
  url: text("The app's homepage. A stack's github-app:url replaces it."),
  hook_attributes: z
    .partial(z.strictObject(HOOK_KEYS, "Must be a mapping with the keys url and active."))
    .check(z.describe("The app's webhook.")),
  redirect_url: text("Where GitHub sends the registration code. pulumi-github-app supplies its own."),
  callback_urls: list(
    "Where GitHub may send a person who has authorized the app.",
    "https://example.com/callback",
  ),
  setup_url: text("Where GitHub sends a person who has installed the app."),
  setup_on_update: flag("Also send a person to setup_url after they change an installation."),
  request_oauth_on_install: flag("Ask a person to authorize the app while they install it."),
  public: flag("Let any account install the app, not only its owner."),
  default_permissions: z
    .record(
      z.string(),
      levelSchema,
      'Must map each permission to a level, such as "contents: read", with no dashes.',
    )
    .check(z.describe("What the app may access, by permission name.")),
  default_events: list("The events that the app subscribes to. Each needs its permission.", "push"),
};
