import type { CommandTable } from "../../command";

export const commands: CommandTable = {
  env: () => import("./env.js"),
  jwt: () => import("./jwt.js"),
  installations: () => import("./installations.js"),
  token: () => import("./token.js"),
  "git-credential": () => import("./git-credential.js"),
  key: () => import("./key.js"),
  login: () => import("./login.js"),
  "user-token": () => import("./user-token.js"),
  deliveries: () => import("./deliveries.js"),
};
