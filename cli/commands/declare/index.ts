import type { CommandTable } from "../../command";

export const commands: CommandTable = {
  init: () => import("./init.js"),
  validate: () => import("./validate.js"),
  diff: () => import("./diff.js"),
  url: () => import("./url.js"),
};
