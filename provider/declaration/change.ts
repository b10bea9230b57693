/** From the least to the most. */
export const RISKS = ["low", "medium", "high"] as const;
export type Risk = (typeof RISKS)[number];

/** By GitHub's API; by a person on GitHub's form; or by a person, and then only where installers accept it. */
export type Apply = "automatic" | "step" | "approval";

/** `null` stands for a setting that is absent. An event is `true` when the app subscribes to it. */
export type Value = string | boolean | null;

export interface Change {
  /** Such as `default_permissions.contents`, `default_events.push` or `hook_attributes.url`. */
  path: string;
  from: Value;
  to: Value;
  risk: Risk;
  apply: Apply;
  /** A sentence for a reviewer. It holds no text from the manifest. */
  meaning: string;
}
