// Prints each contract's name, ABI and bytecode, for ./bind.
import { readFileSync } from "node:fs";
import solc from "solc";

const files = ["PaymentRouter.sol", "Sandbox.sol"];
const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const input = {
  language: "Solidity",
  sources: Object.fromEntries(files.map((file) => [file, { content: read(file) }])),
  // Cancun, so that the bytecode also runs on chains that lag behind Ethereum.
  settings: { evmVersion: "cancun", optimizer: { enabled: true, runs: 200 }, outputSelection: { "*": { "*": ["abi", "evm.bytecode.object"] } } },
};
const output = JSON.parse(solc.compile(JSON.stringify(input), { import: (path) => ({ contents: read(`node_modules/${path}`) }) }));
const errors = (output.errors ?? []).filter((error) => error.severity === "error");
if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));

const contracts = files.flatMap((file) => Object.entries(output.contracts[file]));
console.log(JSON.stringify(contracts.map(([name, { abi, evm }]) => ({ name, abi, bytecode: evm.bytecode.object }))));
