// Prints the path of the Pulumi CLI, after installing it if need be.
import { installEngine } from "./install.mts";

console.log(await installEngine());
