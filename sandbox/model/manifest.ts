import { z } from "zod";
import { isWebUrl } from "../loopback";
import { blankSettings } from "./apps";
import { scopeOf } from "./permissions";
import { randomHex } from "./random";
import type { AppSettings } from "./records";
import { accessProblems, generalProblems, UNKNOWN_PERMISSION } from "./rules";
import type { World } from "./world";

const manifestSchema = z.strictObject({
  url: z.string(),
  // What GitHub does without one is unknown, and nobody could collect the code.
  redirect_url: z.string(),
  name: z.string().optional(),
  description: z.string().optional(),
  hook_attributes: z.strictObject({ url: z.string(), active: z.boolean().optional() }).optional(),
  callback_urls: z.array(z.string()).optional(),
  setup_url: z.string().optional(),
  setup_on_update: z.boolean().optional(),
  request_oauth_on_install: z.boolean().optional(),
  public: z.boolean().optional(),
  default_permissions: z.record(z.string(), z.string()).optional(),
  default_events: z.array(z.string()).optional(),
  // Undocumented, but Probot sends it.
  version: z.string().optional(),
});

type Manifest = Partial<z.infer<typeof manifestSchema>>;

export interface ManifestReading {
  settings: AppSettings;
  redirectUrl: string;
  /** Everything wrong but the name, which the person can still change. */
  problems: string[];
}

export function readManifest(world: World, text: string): ManifestReading {
  const { manifest, problems } = checkShape(text);
  const settings = toSettings(world, manifest);
  const redirectUrl = manifest.redirect_url;
  if (redirectUrl !== undefined && (!isWebUrl(redirectUrl) || redirectUrl.includes("?"))) {
    problems.push("redirect_url must be a valid URL");
  }
  // A missing or mistyped `url` has its message already.
  problems.push(...generalProblems(world, { ...settings, url: manifest.url ?? world.url }));
  problems.push(...accessProblems(world, settings));
  if (settings.events.length > 0 && !settings.hook.url) problems.push("Hook url cannot be blank");
  if (Object.keys(settings.permissions).some((name) => scopeOf(name) === "enterprise")) {
    problems.push(UNKNOWN_PERMISSION);
  }
  return { settings, redirectUrl: redirectUrl ?? "", problems: [...new Set(problems)] };
}

/** Keeps the keys that are sound, so that their problems are reported along with those of the rest. */
function checkShape(text: string): { manifest: Manifest; problems: string[] } {
  let json: Record<string, unknown>;
  try {
    json = z.record(z.string(), z.unknown()).parse(JSON.parse(text));
  } catch {
    return { manifest: {}, problems: ["The manifest is not a JSON object."] };
  }
  const issues = manifestSchema.safeParse(json, { reportInput: true }).error?.issues ?? [];
  const unsound = issues.flatMap((issue) =>
    issue.code === "unrecognized_keys" && issue.path.length === 0 ? issue.keys : [String(issue.path[0])],
  );
  const sound = Object.fromEntries(Object.entries(json).filter(([key]) => !unsound.includes(key)));
  return { manifest: manifestSchema.partial().parse(sound), problems: issues.flatMap(describe) };
}

function describe(issue: z.core.$ZodIssue): string[] {
  if (issue.code === "unrecognized_keys") return issue.keys.map((key) => `"${key}" is not a permitted key`);
  if (issue.input === undefined) return [`"${String(issue.path.at(-1))}" wasn't supplied.`];
  const expected = issue.code === "invalid_type" ? issue.expected.replace("record", "object") : "value";
  const where = issue.path.map((key) => `properties/${String(key)}`).join("/");
  const article = /^[ao]/.test(expected) ? "an" : "a";
  return [`For '${where}', ${JSON.stringify(issue.input)} is not ${article} ${expected}.`];
}

function toSettings(world: World, manifest: Manifest): AppSettings {
  const blank = blankSettings(world);
  const hook = manifest.hook_attributes;
  return {
    ...blank,
    name: manifest.name ?? "",
    description: manifest.description || null,
    url: manifest.url ?? "",
    permissions: manifest.default_permissions ?? {},
    events: [...new Set(manifest.default_events)],
    public: manifest.public ?? false,
    callbackUrls: manifest.callback_urls ?? [],
    setupUrl: manifest.setup_url || undefined,
    setupOnUpdate: manifest.setup_on_update ?? false,
    requestOauthOnInstall: manifest.request_oauth_on_install ?? false,
    hook: hook
      ? { ...blank.hook, url: hook.url, active: hook.active ?? true, secret: randomHex(40) }
      : blank.hook,
  };
}
