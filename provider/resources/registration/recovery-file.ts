import { createHash } from "node:crypto";
import { accessSync, constants, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import writeFileAtomic from "write-file-atomic";
import * as z from "zod/mini";
import { messageOf, UserError } from "../../declaration/user-error";
import { type Conversion, parseConversion } from "../../github/conversion";
import type { Host } from "../../github/hosts";

const FORMAT = 1;
const schema = z.object({
  format: z.number(),
  host: z.string(),
  key: z.string(),
  name: z.string(),
  code: z.string(),
  reply: z.optional(z.string()),
});

/** How far a registration got: GitHub gave a code, and perhaps its reply to that code. */
export interface Progress {
  name: string;
  code: string;
  reply?: string;
}

/** Holds a registration's only credentials from the moment that they arrive until something else does. */
export class RecoveryFile {
  readonly path: string;

  /** `key` tells one registration from all others on the host, such as by project, stack and resource. */
  constructor(
    folder: string,
    private readonly host: Host,
    private readonly key: string,
  ) {
    const name = createHash("sha256").update(`${host.web}\n${key}`).digest("hex").slice(0, 24);
    this.path = path.join(folder, `${name}.json`);
  }

  /** Fails before the person is asked for anything, if the file could not be written afterwards. */
  prepare(): void {
    const folder = path.dirname(this.path);
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      accessSync(folder, constants.W_OK);
    } catch (error) {
      throw new UserError(
        `GitHub hands out an app's credentials once, and ${folder} cannot take a spare copy (${messageOf(error)}). Set PULUMI_GITHUB_APP_RECOVERY_DIR to a folder that can.`,
      );
    }
  }

  write(progress: Progress): void {
    const content = { format: FORMAT, host: this.host.web, key: this.key, ...progress };
    writeFileAtomic.sync(this.path, JSON.stringify(content), { mode: 0o600 });
  }

  read(): (Progress & { conversion?: Conversion }) | undefined {
    if (!existsSync(this.path)) return undefined;
    const content = attempt(() => JSON.parse(readFileSync(this.path, "utf8")) as { format?: number });
    if (Number(content?.format) > FORMAT) {
      throw new UserError(`${this.path} was written by a newer pulumi-github-app. Upgrade the package.`);
    }
    const { data } = schema.safeParse(content);
    if (!data) {
      throw new UserError(
        `The recovery file ${this.path} cannot be read. It may hold the key of an app that was being registered: look into it, then move it away.`,
      );
    }
    // The reply is saved before it is parsed, so it may be a proxy's page.
    return { ...data, conversion: attempt(() => parseConversion(data.reply ?? "")) };
  }

  remove(): void {
    if (existsSync(this.path)) rmSync(this.path, { force: true });
  }

  /** Removes the file now that the credentials of `appId` are stored, unless it holds those of another app. */
  release(appId: string): void {
    const saved = attempt(() => this.read());
    if (saved && (saved.conversion?.id ?? appId) === appId) this.remove();
  }
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
