// Starts the SDK's dynamic provider host, from the SDK that the Pulumi program itself uses.
import { createRequire } from "node:module";
import path from "node:path";

createRequire(path.join(process.cwd(), "index.js"))("@pulumi/pulumi/cmd/dynamic-provider");
