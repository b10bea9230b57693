import path from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { NAMESPACE, type StackConfig, stackConfigFor } from "../provider/declaration/stack-config";
import { UserError } from "../provider/declaration/user-error";

const CREDENTIALS = ["privateKey", "clientSecret", "webhookSecret", "installationToken"] as const;

/** What the current stack's config says of one app. */
export function configOf(resource: string): StackConfig {
  const prefix = new RegExp(`^${NAMESPACE}:(config:)?`);
  const own = Object.entries(pulumi.runtime.allConfig()).filter(([key]) => prefix.test(key));
  const config = stackConfigFor(
    Object.fromEntries(own.map(([key, value]) => [key.replace(prefix, ""), value])),
    resource,
  );

  // The engine copies all config into state as soon as a dynamic resource exists, and encrypts only secrets.
  const exposed = CREDENTIALS.find((key) => config[key] !== undefined && !isSecret(key));
  if (!exposed) return config;
  throw new UserError(
    `${NAMESPACE}:${exposed} is in the stack's config as plain text, and Pulumi would copy it into state like that. Set it again with \`pulumi config set --secret\`.`,
  );
}

/** Keeps a value secret that the stack stores as one. */
export function asConfigured<T>(key: keyof StackConfig, value: T): pulumi.Input<T> {
  return isSecret(key) && value !== undefined ? (pulumi.secret(value) as pulumi.Output<T>) : value;
}

/** Of a secret under `apps`, Pulumi does not say which it is. */
function isSecret(key: keyof StackConfig): boolean {
  const runtime = pulumi.runtime as unknown as { isConfigSecret(key: string): boolean };
  return [key, "apps"].some((each) => runtime.isConfigSecret(`${NAMESPACE}:${each}`));
}

/** The folder of Pulumi.yaml, which paths in config start from. */
export function projectRoot(): string {
  return path.resolve(pulumi.getRootDirectory() || ".");
}
