export const HOST_KINDS = ["github.com", "ghe.com", "ghes"] as const;
export type HostKind = (typeof HOST_KINDS)[number];

/** The product that a declaration is checked against. */
export interface Target {
  kind: HostKind;
  /** Such as `3.19`. Without it, a GHES is taken for the newest version that the catalog knows. */
  ghesVersion?: string;
}

export const OWNER_TYPES = ["user", "organization", "enterprise"] as const;
export type OwnerType = (typeof OWNER_TYPES)[number];

/** An account that owns or installs an app. For an enterprise, `login` is its slug. */
export interface Owner {
  type: OwnerType;
  login: string;
}
