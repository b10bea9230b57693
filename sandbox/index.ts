export type { Exchange, Fault, Interceptor } from "./api/gateway";
export type { NewAccount } from "./model/accounts";
export type { DeliverySeed } from "./model/deliveries";
export type { AppCredentials, NewApp } from "./model/existing-app";
export type { HostKind } from "./model/host";
export type {
  Account,
  App,
  AppKey,
  Delivery,
  Hook,
  Installation,
  IssueComment,
  Repository,
} from "./model/records";
export { type GeneralChanges, Person } from "./person";
export { CONTRARY_QUIRKS, DEFAULT_QUIRKS, type Quirks } from "./quirks";
export { type Sandbox, type SandboxOptions, startSandbox } from "./sandbox";
export { type ListedStep, Visitor, VISITOR_COMMAND, type VisitorOptions } from "./visitor";
