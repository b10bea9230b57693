import type { CommandTable } from "../../command";

export const commands: CommandTable = {};
