import * as pulumi from "@pulumi/pulumi";
import type { ResourceKind } from "../provider";
import { withInheritedAliases } from "./aliases";
import { hostingOf } from "./hosting";
import { isMocked, withStandIns } from "./mocks";
import { prepareResource } from "./prepare-resource";

/** A lifecycle's inputs, each of which may still be on its way. */
export type Pending<Inputs> = { [Key in keyof Inputs]: pulumi.Input<unknown> };

interface Definition<Inputs, State> {
  kind: ResourceKind;
  inputs: Pending<Inputs>;
  /** What the class reads from state. */
  outputs: (keyof State & string)[];
  /** The inputs and outputs that hold a credential. They are secret whatever the caller did. */
  secrets: ((keyof Inputs | keyof State) & string)[];
}

/**
 * A Pulumi dynamic resource whose serialized provider is one constant line that loads the installed package.
 * Writing that line here, where `pulumi.dynamic.Resource` would derive it from a closure, keeps it the same
 * across versions of Pulumi and spares every run the serializing.
 */
export abstract class DynamicResource<Inputs, State> extends pulumi.CustomResource {
  readonly #state: Record<string, pulumi.Output<unknown>>;

  protected constructor(
    name: string,
    { kind, inputs, outputs, secrets }: Definition<Inputs, State>,
    opts: pulumi.CustomResourceOptions = {},
  ) {
    const isSecret = (key: string): boolean => (secrets as string[]).includes(key);
    const prepared = prepareResource(kind, inputs, secrets);
    const given = Object.entries(prepared.inputs).map(([key, value]) => [
      key,
      value !== undefined && isSecret(key) ? pulumi.secret(value) : value,
    ]);
    const hosting = hostingOf(kind);
    const properties = {
      ...Object.fromEntries(outputs.map((key) => [key, undefined])),
      ...Object.fromEntries(given),
      ...hosting.inputs,
    };
    const additionalSecretOutputs = [...prepared.secretOutputs, ...(opts.additionalSecretOutputs ?? [])];
    const identity = { name, type: hosting.type, parent: opts.parent };
    const aliases = withInheritedAliases([...hosting.aliases, ...(opts.aliases ?? [])], identity);
    super(hosting.type, name, properties, { ...opts, aliases, additionalSecretOutputs });

    // The engine's properties make way for the ones that each class documents.
    const own = this as unknown as Record<string, pulumi.Output<unknown>>;
    // To the program a credential is a secret even where state holds none, or only its name in a store.
    const isMarked = (key: string): boolean => isSecret(key) && !additionalSecretOutputs.includes(key);
    const state = Object.fromEntries(
      outputs.map((key) => [
        key,
        isMarked(key) ? pulumi.secret(own[key]) : (own[key] as pulumi.Output<unknown>),
      ]),
    );
    this.#state = withStandIns(state, { kind, inputs, secrets: additionalSecretOutputs });
    for (const key of Object.keys(properties)) Reflect.deleteProperty(this, key);
  }

  protected output<Key extends keyof State & string>(key: Key): pulumi.Output<State[Key]> {
    const value = this.#state[key] as pulumi.Output<State[Key]>;
    if (pulumi.runtime.isDryRun() || isMocked()) return value;
    // Of a new resource that `--target` leaves out, an older engine calls the id unknown, and the outputs undefined.
    return value.apply((known) => known ?? this.id.apply(() => known)) as pulumi.Output<State[Key]>;
  }

  /** State spells an absent value as the empty string, because a preview takes a missing output for unknown. */
  protected optional(key: keyof State & string): pulumi.Output<string | undefined> {
    return this.output(key).apply((value) => (value as string) || undefined);
  }
}

/** For a resource that gets its turn at the end of an update by being replaced, which these would prevent. */
export function replaceable(opts?: pulumi.CustomResourceOptions): pulumi.CustomResourceOptions {
  return { ...opts, protect: false, retainOnDelete: false, deleteBeforeReplace: false };
}
