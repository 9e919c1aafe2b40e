// node module.mjs MODULE HEADER SNAPSHOTS: what a host relies on in a module built with `--cfg matchpool_fuse`.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";

const [modulePath, headerPath, snapshots] = process.argv.slice(2);
const [OK, ERR_LIMIT] = [0, -5];
const module = new WebAssembly.Module(readFileSync(modulePath));
const c = new WebAssembly.Instance(module).exports;
const bytes = (address, size) => new Uint8Array(c.memory.buffer, address, size);
const word = (address) => new DataView(c.memory.buffer).getUint32(address, true);
const allocate = (size) => c.matchpool_wasm_alloc(size) >>> 0;

assert.deepEqual(WebAssembly.Module.imports(module), []);
const functions = [...readFileSync(headerPath, "utf8").matchAll(/^[a-z][^(\n]*[ *](matchpool_\w+)\(/gm)];
assert(functions.length > 100);
for (const [, name] of functions) assert.equal(typeof c[name], "function", name);

// Blocks are aligned and zeroed, also when they are used again, and freeing gives them back.
for (let round = 0; round < 100; round++) {
  for (const size of [0, 1, 1000, 1 << 20]) {
    const block = allocate(size);
    assert(block !== 0 && block % 16 === 0 && !bytes(block, size).includes(0xff));
    bytes(block, size).fill(0xff);
    c.matchpool_wasm_free(block);
  }
}
assert(c.memory.buffer.byteLength < 8 << 20);
assert.deepEqual([2 ** 31, 2 ** 32 - 1].map(allocate), [0, 0]);
c.matchpool_wasm_free(0);

const out = allocate(4);
const names = readdirSync(snapshots).filter((name) => name.endsWith(".bin"));
assert(names.length >= 15);
for (const name of names) {
  const kind = name.split("-")[0];
  const call = (verb) => c[kind === "pool" ? `matchpool_${verb}` : `matchpool_${kind}_${verb}`];
  const snapshot = readFileSync(`${snapshots}/${name}`);
  const block = allocate(snapshot.length);
  bytes(block, snapshot.length).set(snapshot);
  assert.equal(call("load")(block, snapshot.length, out), OK, name);
  call("free")(word(out));
  c.matchpool_wasm_free(block);
}
console.log(`${names.length} snapshots load`);

// Sizes past 32 bits are refused.
assert.equal(c.matchpool_table_new(8, 8, 2 ** 28, 0n, out), ERR_LIMIT);
assert.equal(c.matchpool_new(1, 2, 0n, out), OK);
const pool = word(out);
assert.equal(c.matchpool_reserve(pool, 2 ** 30, 2 ** 31), ERR_LIMIT);

// The header says that a panic is a trap.
bytes(c.matchpool_fuse.value, 1)[0] = 1;
assert.throws(() => c.matchpool_insert(pool, 1n, allocate(4), 1, 0), WebAssembly.RuntimeError);
