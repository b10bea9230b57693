import { writeFileSync } from "node:fs";
import { ApiError } from "pulumi-github-app/client";
import { loadManifest, registrationUrl } from "pulumi-github-app";
import { heading } from "../engine/show-run.mts";
import { type Stage } from "./stage.mts";

const CANDIDATES = ["deployments", "pages", "packages", "environments", "actions", "checks"] as const;

/** The life of an app after its first deploy: a permission change and a key rotation. */
export async function changeAndRotate(stage: Stage): Promise<void> {
  await changePermission(stage);

  heading("Rotate dev's key, with no overlap, as if it had leaked");
  const before = await stage.outputs("dev");
  await stage.workspace.configure("dev", {
    "github-app:keyRotation.version": "2",
    "github-app:keyRotation.overlap": "0 days",
  });
  await stage.up("dev");
  const after = await stage.outputs("dev");
  await stage.authenticate("dev", after);
  const refusal = await stage.authenticate("dev", before).catch((error: unknown) => error);
  if (!(refusal instanceof ApiError)) throw new Error("The old key still works.");
  console.log(`New key SHA256:${after.fingerprint}  accepted`);
  console.log(`Old key SHA256:${before.fingerprint}  refused (${refusal.status})`);
}

async function changePermission(stage: Stage): Promise<void> {
  const manifest = loadManifest(stage.manifestFile);
  const { permissions = {} } = manifest;
  const added = CANDIDATES.find((name) => !permissions[name]);
  const name = added ?? CANDIDATES[0];
  const level = added || permissions[name] === "write" ? "read" : "write";

  heading(`Set ${name}: ${level} in app.yml, and deploy dev`);
  // A registration URL is one of the forms that `loadManifest` reads, and the one that the SDK writes.
  writeFileSync(
    stage.manifestFile,
    registrationUrl({ ...manifest, permissions: { ...permissions, [name]: level } }),
  );
  await stage.up("dev");
  for (const stack of ["dev", "prod"] as const) {
    const app = await stage.authenticate(stack, await stage.outputs(stack));
    console.log(`On GitHub, ${stack} has ${name}: ${app.permissions[name] ?? "no access"}`);
  }
}
