#!/usr/bin/env node
// Runs @PROGRAM@ from the package for this platform, with its arguments, signals and exit code passed through.
"use strict";
const { spawn } = require("node:child_process");
const { existsSync, readFileSync } = require("node:fs");

const base = `@PACKAGE@-${process.platform}-${process.arch}`;
const file = process.platform === "win32" ? "@PROGRAM@.exe" : "@PROGRAM@";

function find(name) {
  try {
    return require.resolve(`${name}/bin/${file}`);
  } catch {
    return undefined;
  }
}

// A system is musl's if its shell is.
const isMusl = () => existsSync("/bin/sh") && readFileSync("/bin/sh").includes("ld-musl");
const forMusl = find(`${base}-musl`);
const program = forMusl && isMusl() ? forMusl : find(base);
if (!program) {
  console.error(`@PROGRAM@: ${base} is not installed. Either this platform has no build, or npm was told to omit optional dependencies.`);
  process.exit(1);
}

const child = spawn(program, process.argv.slice(2), { stdio: "inherit" });
// A terminal sends Ctrl-C to the child itself.
process.on("SIGINT", () => process.stdin.isTTY || child.kill("SIGINT"));
for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("error", (error) => {
  console.error(`@PROGRAM@: ${error.message}`);
  process.exit(1);
});
child.on("exit", (code, signal) => {
  if (!signal) process.exit(code);
  process.exitCode = 128 + require("node:os").constants.signals[signal];
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
