// What every request must get right before GitHub looks at who sent it.
import type { Feature } from "../model/host";
import { Refusal } from "../model/refusal";
import type { World } from "../model/world";
import { apiVersion, type Call } from "./context";

const PREVIEWS: [name: string, until: Feature, requests: RegExp][] = [
  ["fury", "conversionWithoutPreview", /^POST \/app-manifests\//],
  ["gambit", "uninstallWithoutPreview", /^DELETE \/app\/installations\/\d+$/],
  ["machine-man", "appsWithoutPreview", /^\w+ \/apps?(\/|$)|\/installations?(\/(?!token)|$)/],
];

export function supportedVersions({ host }: World): string[] {
  return host.has("apiVersion2026") ? ["2022-11-28", "2026-03-10"] : ["2022-11-28"];
}

export function checkProtocol(world: World, c: Call): void {
  if (!c.req.header("user-agent")) {
    throw new Refusal(
      403,
      "Request forbidden by administrative rules. Please make sure your request has a User-Agent header.",
    );
  }
  const version = apiVersion(c);
  if (version && world.host.has("apiVersions") && !supportedVersions(world).includes(version)) {
    throw new Refusal(400, "Bad Request", {
      errors: `The version you specified in the "X-GitHub-API-Version" request header, "${version}", is not a supported version.`,
    });
  }
  for (const [name, until, requests] of PREVIEWS) {
    if (world.host.has(until) || !requests.test(`${c.req.method} ${c.req.path}`)) continue;
    const type = `application/vnd.github.${name}-preview`;
    if (!c.req.header("accept")?.includes(type)) {
      throw new Refusal(415, `This API is in preview. Specify ${type}+json in the 'Accept' header.`);
    }
  }
}
