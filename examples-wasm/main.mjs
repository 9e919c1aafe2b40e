// A pool and a balancer in WebAssembly. See docs/platforms.md for the build, and then: node main.mjs matchpool.wasm
import { readFile } from "node:fs/promises";

const SHORTEST_PATH = 1;
const NO_SERVER = 0xffffffff;
const EVERY_SERVER = 2n ** 64n - 1n;
const MOVE_BYTES = 24;

// The module imports nothing. Its exports are the functions of matchpool.h, in which a uint64_t is a BigInt.
const { instance } = await WebAssembly.instantiate(await readFile(process.argv[2]));
const c = instance.exports;

// Any call may grow the memory, which empties older views of it. So each use makes its own.
const memory = () => new DataView(c.memory.buffer);
const word = (address) => memory().getUint32(address, true);

// An address comes back as a signed number, so ">>> 0" is needed past 2 GiB.
function text(address) {
  const bytes = new Uint8Array(c.memory.buffer, address >>> 0);
  return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
}

// Gives `use` the address of a copy of these 32-bit numbers, for an input or an output.
function withWords(words, use) {
  const address = c.matchpool_wasm_alloc(4 * words.length) >>> 0;
  if (address === 0) throw new Error("out of memory");
  try {
    new Uint32Array(c.memory.buffer, address, words.length).set(words);
    return use(address);
  } finally {
    c.matchpool_wasm_free(address);
  }
}

function check(status, message = () => c.matchpool_status_text(status)) {
  if (status < 0) throw new Error(text(message()));
}

function create(call) {
  return withWords([0], (out) => {
    check(call(out));
    return word(out);
  });
}

// For a call that gives the address of some matchpool_move and their number.
function printMoves(call) {
  withWords([0, 0], (out) => {
    call(out, out + 4);
    for (let index = 0; index < word(out + 4); index++) {
      const move = word(out) + index * MOVE_BYTES;
      const [client, from, to] = [memory().getBigUint64(move, true), word(move + 8), word(move + 12)];
      console.log(`  client ${client} ${from === NO_SERVER ? "starts on" : `moves from ${from} to`} ${to}`);
    }
  });
}

function showPool() {
  const pool = create((out) => c.matchpool_new(SHORTEST_PATH, 2, 0n, out));
  const must = (status) => check(status, () => c.matchpool_message(pool));
  const insert = (client, servers) =>
    withWords(servers, (address) => must(c.matchpool_insert(pool, client, address, servers.length, 0)));
  try {
    console.log("a pool makes room:");
    insert(1n, [0, 1]);
    insert(2n ** 64n - 1n, [0]);
    printMoves((moves, count) => must(c.matchpool_moves(pool, moves, count)));
    insert(3n, [7]);
  } catch (error) {
    console.log(`  error: ${error.message}`);
  } finally {
    c.matchpool_free(pool);
  }
}

function showBalancer() {
  const balancer = create((out) => c.matchpool_balancer_new(2, 0n, out));
  const must = (status) => check(status, () => c.matchpool_balancer_message(balancer));
  try {
    for (let client = 0n; client < 6n; client++) {
      must(c.matchpool_balancer_set_client(balancer, client, EVERY_SERVER, 1));
      withWords([Number(client % 2n)], (on) => must(c.matchpool_balancer_set_placement(balancer, client, on, 1)));
    }
    console.log("a balancer fills a third server:");
    must(c.matchpool_balancer_add_server(balancer, 0));
    printMoves((steps, count) => must(c.matchpool_balancer_plan(balancer, steps, count)));
  } finally {
    c.matchpool_balancer_free(balancer);
  }
}

showPool();
showBalancer();
