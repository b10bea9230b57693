import { run } from "./processes.mts";

run(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"]);
