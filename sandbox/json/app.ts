import { publicAppPath } from "../model/pages";
import { visibleEvents } from "../model/permissions";
import type { App } from "../model/records";
import type { World } from "../model/world";
import { accountJson } from "./account";
import { nodeId, timestamp } from "./scalars";

export function appJson(world: World, app: App): object {
  return {
    id: app.id,
    client_id: app.clientId,
    slug: app.slug,
    node_id: nodeId("Integration", app.id),
    owner: accountJson(world, app.owner),
    name: app.name,
    description: app.description,
    external_url: app.url,
    html_url: world.url + (world.quirks.htmlUrlByHost ? publicAppPath(world, app) : `/apps/${app.slug}`),
    created_at: timestamp(app.createdAt),
    updated_at: timestamp(app.updatedAt),
    permissions: app.permissions,
    events: visibleEvents(app.events),
  };
}

export function hookConfigJson({ quirks }: World, { hook }: App): object {
  const insecure = hook.insecureSsl ? 1 : 0;
  return {
    content_type: hook.contentType,
    insecure_ssl: quirks.insecureSslAsNumber ? insecure : String(insecure),
    secret: hook.secret ? "********" : { absent: undefined, empty: "" }[quirks.unsetSecret],
    url: hook.url || undefined,
  };
}

export function singleFileJson({ singleFilePaths }: App): object {
  return { has_multiple_single_files: singleFilePaths.length > 1, single_file_paths: singleFilePaths };
}
