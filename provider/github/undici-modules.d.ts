// undici's entry point loads fetch, WebSocket, caches and mocks, and replaces the global dispatcher.
// These two files are all that is needed, and load in a quarter of the time.

declare module "undici/lib/dispatcher/agent.js" {
  import { Agent } from "undici";
  export = Agent;
}

declare module "undici/lib/dispatcher/env-http-proxy-agent.js" {
  import { EnvHttpProxyAgent } from "undici";
  export = EnvHttpProxyAgent;
}
