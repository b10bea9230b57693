/** What the flags of the running Pulumi command say of the resources that it will touch. */
export interface EngineCommand {
  /** A preview counts as an update. */
  operation: "update" | "refresh" | "destroy";
  /** The URNs or patterns of `--target` and `--target-replace`. */
  targets: string[];
  excludes: string[];
  targetDependents: boolean;
  excludeProtected: boolean;
  ignoreProtect: boolean;
  continueOnError: boolean;
  /** No flag: set once a resource is seen to move between the dynamic provider and the plugin. */
  moves?: boolean;
}

/** One resource in a stack's state. */
export interface StackRecord {
  urn: string;
  type: string;
  /** Which of this package's resources it is, as a dynamic resource or from the plugin. */
  kind?: string;
  id?: string;
  inputs: Record<string, unknown>;
  outputs: Record<string, unknown>;
  parent?: string;
  dependencies?: string[];
  protect?: boolean;
  retainOnDelete?: boolean;
}

/**
 * What a lifecycle can learn of the Pulumi run around it. The engine's calls alone do not say why a resource is
 * created or deleted. Each answer is undefined where it cannot be had, and secrets stay sealed unless asked for.
 */
export interface EngineRun {
  command(): EngineCommand | undefined;
  /** The stack's name, without its organization and project. */
  stack(): Promise<string | undefined>;
  /** This stack's resources, as they were when first asked for, or with `fresh` as they are now. */
  records(options?: { secrets?: boolean; fresh?: boolean }): Promise<StackRecord[] | undefined>;
  /** The resources of the project's other stacks. */
  otherStacks(): Promise<{ name: string; records?: StackRecord[] }[]>;
  /** Lets the program register more resources. */
  pause(ms: number): Promise<void>;
}

/** The flag that keeps some of the program's resources out of this run, if there is one. */
export function narrowedBy(command: EngineCommand | undefined): string | undefined {
  if (command?.targets.length) return "--target";
  return command?.excludes.length ? "--exclude" : undefined;
}

/** With `--continue-on-error`, the engine shows no provider a resource that waits for a failed one. */
function skipsBy(command: EngineCommand | undefined): string | undefined {
  return narrowedBy(command) ?? (command?.continueOnError ? "--continue-on-error" : undefined);
}

/** The flag under which an update may delete a resource whose successor the provider has not seen. */
export function hiddenBy(command: EngineCommand | undefined): string | undefined {
  return command?.operation === "destroy" ? undefined : skipsBy(command);
}

/** The flag under which this run may end without having deployed every resource, if there is one. */
export function mayLeaveSomeOut(command: EngineCommand | undefined): string | undefined {
  return command?.moves ? "a move to or from the native plugin" : skipsBy(command);
}
