import { isRecord } from "../declaration/values";
import type { StackRecord } from "../resources/shared/engine-run";
import { pulumi, type PulumiCli } from "./pulumi-cli";
import { SIGNATURE } from "./secret-marks";

const OWN_TYPE = /^(?:pulumi-nodejs:dynamic\/github-app|github-app:index):(\w+)$/;

/**
 * The resources in the state of a stack, or of the selected one, less old instances that await deletion.
 * No program is run. Without `secrets` no passphrase is needed, and each secret is an object.
 */
export async function readRecords(
  stack: string | undefined,
  secrets: boolean,
  cli?: PulumiCli,
): Promise<StackRecord[]> {
  const flags = [...(stack ? [`--stack=${stack}`] : []), ...(secrets ? ["--show-secrets"] : [])];
  const { deployment } = JSON.parse(await pulumi(["stack", "export", ...flags], "", cli), unwrapSecret) as {
    deployment?: { resources?: (Partial<StackRecord> & { urn: string; type: string; delete?: boolean })[] };
  };
  return (deployment?.resources ?? [])
    .filter((resource) => !resource.delete)
    .map((resource) => ({ inputs: {}, outputs: {}, ...resource, kind: OWN_TYPE.exec(resource.type)?.[1] }));
}

function unwrapSecret(_key: string, value: unknown): unknown {
  const isSecret = isRecord(value) && SIGNATURE in value && typeof value.plaintext === "string";
  return isSecret ? JSON.parse(value.plaintext as string, unwrapSecret) : value;
}
