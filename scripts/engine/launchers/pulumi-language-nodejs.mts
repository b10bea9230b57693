// Serves the engine's language protocol by starting the SDK's own program runner.
import { type ChildProcess, spawn } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import type * as Grpc from "@grpc/grpc-js";
import type * as Language from "@pulumi/pulumi/proto/language_pb.js";

const project = createRequire(path.join(process.cwd(), "index.js"));
const sdk = createRequire(project.resolve("@pulumi/pulumi"));
const grpc: typeof Grpc = sdk("@grpc/grpc-js");
const language: typeof Language = sdk("./proto/language_pb");

/** The runner's exit code for "the error is already shown". */
const BAIL = 32;
const engine = process.argv.at(-1);
let program: ChildProcess | undefined;

function run(request: Language.RunRequest, reply: Grpc.sendUnaryData<Language.RunResponse>): void {
  const info = request.getInfo();
  const options = info?.getOptions()?.toJavaScript() ?? {};
  const args = [
    sdk.resolve("./cmd/run"),
    `--monitor=${request.getMonitorAddress()}`,
    `--engine=${engine}`,
    `--organization=${request.getOrganization()}`,
    `--project=${request.getProject()}`,
    `--root-directory=${info?.getRootDirectory()}`,
    `--stack=${request.getStack()}`,
    `--pwd=${request.getPwd()}`,
    `--parallel=${request.getParallel()}`,
    ...(request.getDryrun() ? ["--dry-run"] : []),
    info?.getEntryPoint() || ".",
  ];
  const env = {
    ...process.env,
    PULUMI_CONFIG: JSON.stringify(Object.fromEntries(request.getConfigMap().toArray())),
    PULUMI_CONFIG_SECRET_KEYS: JSON.stringify(request.getConfigsecretkeysList()),
    PULUMI_NODEJS_TYPESCRIPT: String(options.typescript !== false),
  };
  program = spawn(process.execPath, args, { env, stdio: ["ignore", "inherit", "inherit"] });
  program.on("close", (code, signal) => {
    const response = new language.RunResponse();
    if (code === BAIL) response.setBail(true);
    else if (code !== 0) response.setError(`The program ended with ${signal ?? `exit code ${code}`}.`);
    reply(null, response);
  });
}

const server = new grpc.Server();
server.addService(sdk("./proto/language_grpc_pb").LanguageRuntimeService, {
  getPluginInfo: (_: unknown, reply: Grpc.sendUnaryData<unknown>) =>
    reply(null, new (sdk("./proto/plugin_pb").PluginInfo)()),
  getRequiredPlugins: (_: unknown, reply: Grpc.sendUnaryData<unknown>) =>
    reply(null, new language.GetRequiredPluginsResponse()),
  run: (call: { request: Language.RunRequest }, reply: Grpc.sendUnaryData<Language.RunResponse>) =>
    run(call.request, reply),
});
server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (error, port) => {
  if (error) throw error;
  console.log(String(port));
});

const parent = process.ppid;
setInterval(() => {
  if (process.ppid === parent) return;
  program?.kill();
  process.exit(1);
}, 250);
