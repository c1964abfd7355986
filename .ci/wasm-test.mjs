// Runs a test binary for wasm32-unknown-unknown. That target has no output, and a panic is a trap, so the first
// failure ends the run and the stack names its test.
import { readFileSync } from "node:fs";

Error.stackTraceLimit = Infinity;
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]));
try {
  process.exitCode = instance.exports.main(0, 0);
} catch (trap) {
  // Recursion repeats its frames, and the standard library's say little.
  const lines = new Set(trap.stack.split("\n").map((line) => line.replace(/ \(wasm:.*|\S*\.wasm\./g, "")));
  console.error([...lines].filter((line) => !/core|4test/.test(line)).join("\n"));
  process.exitCode = 1;
}
console.log(`test result: ${process.exitCode === 0 ? "ok" : "FAILED"}`);
