// undici's entry point also loads fetch, WebSocket, caches and mocks. Without a proxy this one file is enough,
// and it loads in a quarter of the time. It is no public path, so package.json holds undici to one minor version.
declare module "undici/lib/dispatcher/agent.js" {
  import { Agent } from "undici";
  export = Agent;
}
