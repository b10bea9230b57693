import path from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { NAMESPACE, type StackConfig, stackConfigFor } from "../provider/declaration/stack-config";

/** What the current stack's config says of one app. */
export function configOf(resource: string): StackConfig {
  const prefix = new RegExp(`^${NAMESPACE}:(config:)?`);
  const own = Object.entries(pulumi.runtime.allConfig()).filter(([key]) => prefix.test(key));
  return stackConfigFor(
    Object.fromEntries(own.map(([key, value]) => [key.replace(prefix, ""), value])),
    resource,
  );
}

/** Keeps a value secret that the stack stores as one. Of a secret under `apps`, Pulumi does not say which it is. */
export function asConfigured<T>(key: keyof StackConfig, value: T): pulumi.Input<T> {
  const runtime = pulumi.runtime as unknown as { isConfigSecret(key: string): boolean };
  const secret = [key, "apps"].some((each) => runtime.isConfigSecret(`${NAMESPACE}:${each}`));
  return secret && value !== undefined ? (pulumi.secret(value) as pulumi.Output<T>) : value;
}

/** The folder of Pulumi.yaml, which paths in config start from. */
export function projectRoot(): string {
  return path.resolve(pulumi.getRootDirectory() || ".");
}
