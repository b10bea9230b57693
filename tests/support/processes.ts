import { execFileSync } from "node:child_process";

function table() {
  const lines = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,stat=,args="], { encoding: "utf8" })
    .trim()
    .split("\n");
  return lines
    .map((line) => /^\s*(\d+)\s+(\d+)\s+(\S+)\s+(.*)$/.exec(line))
    .flatMap((match) =>
      match && !match[3].startsWith("Z")
        ? { pid: Number(match[1]), parent: Number(match[2]), command: match[4] }
        : [],
    );
}

/** The living processes that `pid` started, directly or not. */
export function descendantsOf(pid: number, all = table()) {
  return all
    .filter(({ parent }) => parent === pid)
    .flatMap((child) => [child, ...descendantsOf(child.pid, all)]);
}

export function stillRunning(processes: { pid: number }[]) {
  return table().filter(({ pid }) => processes.some((each) => each.pid === pid));
}
