export type HostKind = "github.com" | "ghe.com" | "ghes";

/** The first GHES that has each feature. The cloud has them all. */
const FIRST_GHES = {
  tokenRevocation: "2.20",
  conversionWithoutPreview: "2.21",
  uninstallWithoutPreview: "2.21",
  appsWithoutPreview: "2.22",
  sha256Fingerprints: "2.22",
  hookApi: "3.4",
  suspension: "3.4",
  scopedUserTokens: "3.4",
  installationRequests: "3.6",
  apiVersions: "3.10",
  throttledAt: "3.13",
  installationClientId: "3.14",
  enterpriseApps: "3.17",
  clientIdIssuer: "3.18",
  enterpriseInstallations: "3.19",
  findEnterpriseInstallation: "3.21",
  apiVersion2026: "3.21",
  offlineAccess: "3.23",
  versionList: undefined,
  credentialRevocation: undefined,
};

export type Feature = keyof typeof FIRST_GHES;

/** Which GitHub this is. */
export class Host {
  /** Such as `3.21.0`, on GHES only. */
  readonly version: string | undefined;

  constructor(
    readonly kind: HostKind,
    ghesVersion: string,
  ) {
    if (!["github.com", "ghe.com", "ghes"].includes(kind)) {
      throw new Error(`The sandbox's kind is "github.com", "ghe.com" or "ghes", not "${kind}".`);
    }
    const parts = /^(\d+\.\d+)(\.\d+)?$/.exec(ghesVersion);
    if (!parts) throw new Error(`The sandbox's ghesVersion looks like "3.21", not "${ghesVersion}".`);
    this.version = kind === "ghes" ? `${parts[1]}${parts[2] ?? ".0"}` : undefined;
  }

  get label(): string {
    return this.version ? `GitHub Enterprise Server ${this.version}` : this.kind;
  }

  has(feature: Feature): boolean {
    if (!this.version) return true;
    const first = FIRST_GHES[feature];
    return first !== undefined && this.version.localeCompare(first, "en", { numeric: true }) >= 0;
  }
}
