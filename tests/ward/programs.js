// Runs the real programs on loopback, in a folder that goes with them.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const PROGRAMS =
  process.env.VITALS_PROGRAM_DIR ?? fileURLToPath(new URL("../../build/bin", import.meta.url));

export const PATIENCE_MS = 90_000;

/** Waits until `probe` returns something, and returns that. */
export async function until(probe) {
  for (const giveUp = Date.now() + PATIENCE_MS; Date.now() < giveUp; await sleep(100)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`it never happened: ${probe}`);
}

export function run(program, args, input = "") {
  return new Promise((resolve) => {
    const done = (error, output, errors) => resolve({ status: error?.code ?? 0, output, errors });
    const { stdin } = execFile(join(PROGRAMS, program), args, { timeout: PATIENCE_MS }, done);
    stdin.on("error", () => {}).end(input);
  });
}

/** Unlike fetch, it sends any header. With a body, it is a POST. */
export async function request(url, { body, headers, ...options } = {}) {
  const sent = (url.startsWith("https") ? https : http).request(url, {
    method: body === undefined ? "GET" : "POST",
    headers: { ...(body !== undefined && { "Content-Type": "application/json" }), ...headers },
    agent: false,
    ...options,
  });
  sent.end(typeof body === "object" ? JSON.stringify(body) : body);
  const [response] = await once(sent, "response");
  const text = Buffer.concat(await response.toArray()).toString();
  const isJson = response.headers["content-type"] === "application/json" && text;
  return {
    status: response.statusCode,
    headers: response.headers,
    ...(isJson && JSON.parse(text)),
  };
}

class Program {
  log = "";

  constructor(name, args) {
    this.process = spawn(join(PROGRAMS, name), args);
    this.ended = once(this.process, "close");
    for (const stream of [this.process.stdout, this.process.stderr]) {
      stream.on("data", (text) => {
        this.log += text;
      });
    }
  }

  async logged(pattern) {
    await until(() => pattern.test(this.log) || this.process.exitCode !== null);
    if (!pattern.test(this.log)) throw new Error(this.log);
    return pattern.exec(this.log)[1];
  }

  /** Returns the exit status. */
  async stop(signal = "SIGKILL") {
    this.process.kill(signal);
    return (await this.ended)[0];
  }
}

export class Site {
  folder = mkdtempSync(join(tmpdir(), "vitals-ward-"));
  #programs = [];

  /** JSON is YAML too. */
  write(name, content) {
    const path = join(this.folder, name);
    writeFileSync(path, typeof content === "string" ? content : JSON.stringify(content, null, 1));
    return path;
  }

  /** One of the same name has the same database. */
  async daemon(name, config, listen = "127.0.0.1:0") {
    const file = this.write(`${name}.yaml`, {
      state_dir: `${name}-state`,
      metrics: { listen: "127.0.0.1:0" },
      ...config,
      grpc: { listen, ...config.grpc },
    });
    const daemon = this.#start("vitalsd", ["--config", file]);
    daemon.address = await daemon.logged(/ready: gRPC on (\S+)/);
    daemon.restart = () => this.daemon(name, config, daemon.address);
    daemon.ctl = async (...args) => {
      const { status, output, errors } = await run("vitalsctl", [
        "--server",
        daemon.address,
        ...args,
      ]);
      if (status !== 0) throw new Error(errors);
      return output;
    };
    return daemon;
  }

  async ward(args, listen = "127.0.0.1:0") {
    const state = ["--state-dir", join(this.folder, "ward-state")];
    const ward = this.#start("vitals-ward", ["--listen", listen, ...state, ...args]);
    ward.url = await ward.logged(/ready: nurse station on (\S+)\//);
    ward.restart = () => this.ward(args, new URL(ward.url).host);
    return ward;
  }

  async close() {
    await Promise.all(this.#programs.map((program) => program.stop()));
    rmSync(this.folder, { recursive: true });
  }

  #start(name, args) {
    this.#programs.push(new Program(name, args));
    return this.#programs.at(-1);
  }
}

/** A simulated radar over a bed. */
export const radar = (bed, scene = {}) => ({
  id: `radar-${bed}`,
  bed,
  scene: { seed: 1, ...scene },
});

/** A scene in which breathing stops for good, a few seconds from now. */
export const STOPS_BREATHING = { speed: 10, events: [{ type: "apnea", start_s: 40 }] };
