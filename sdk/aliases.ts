import * as pulumi from "@pulumi/pulumi";

// The engine hands a parent's aliases down only while state lacks the parent's new name. An update that was
// refused for want of an alias has already saved that name, so an app's children name their former selves too.

type Aliases = NonNullable<pulumi.ResourceOptions["aliases"]>;

/** The name of each app that has aliases. */
const renamed = new WeakMap<pulumi.Resource, string>();

export function noteAliases(app: pulumi.Resource, name: string, opts?: pulumi.ResourceOptions): void {
  if (opts?.aliases?.length) renamed.set(app, name);
}

export function withInheritedAliases(
  aliases: Aliases,
  { name, type, parent }: { name: string; type: string; parent?: pulumi.Resource },
): Aliases {
  const parentName = parent && renamed.get(parent);
  return parent && parentName ? pulumi.allAliases(aliases, name, type, parent, parentName) : aliases;
}
