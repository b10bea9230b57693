import type { CommandTable } from "../../command";

export const commands: CommandTable = {
  register: () => import("./register.js"),
  import: () => import("./import.js"),
  promote: () => import("./promote.js"),
  status: () => import("./status.js"),
};
