// An MCP host, made of the official client, that knows only MCP_URL. It reads one command a line, and answers each
// with a line of JSON: "whoami" calls that tool, and a URL is the callback that the user's browser arrived at.
// PIN fixes the protocol's version, and CLIENT_DOCUMENT is the host's metadata document.
import { randomUUID } from "node:crypto";
import { createInterface } from "node:readline";
import { Client, StreamableHTTPClientTransport, UnauthorizedError } from "@modelcontextprotocol/client";

const { MCP_URL, REDIRECT_URL, CLIENT_DOCUMENT, PIN } = process.env;

const kept = {};
const authProvider = {
  redirectUrl: REDIRECT_URL,
  clientMetadataUrl: CLIENT_DOCUMENT || undefined,
  clientMetadata: { client_name: "Registered Host", redirect_uris: [REDIRECT_URL] },
  state: () => randomUUID(),
  clientInformation: () => kept.client,
  saveClientInformation: (client) => void (kept.client = client),
  tokens: () => kept.tokens,
  saveTokens: (tokens) => void (kept.tokens = tokens),
  codeVerifier: () => kept.verifier,
  saveCodeVerifier: (verifier) => void (kept.verifier = verifier),
  discoveryState: () => kept.discovery,
  saveDiscoveryState: (discovery) => void (kept.discovery = discovery),
  redirectToAuthorization: (url) => void (kept.signInAt = url.href),
  invalidateCredentials(what) {
    for (const name of what === "all" ? Object.keys(kept) : [what]) delete kept[name];
  },
};

let transport;
let client;

async function connect() {
  transport = new StreamableHTTPClientTransport(new URL(MCP_URL), { authProvider });
  const options = PIN ? { versionNegotiation: { mode: { pin: PIN } } } : {};
  const connecting = new Client({ name: "test host", version: "1" }, options);
  await connecting.connect(transport);
  return connecting;
}

async function whoami() {
  try {
    client ??= await connect();
    const result = await client.callTool({ name: "whoami", arguments: {} });
    return { self: result.structuredContent, version: client.getNegotiatedProtocolVersion(), tokens: kept.tokens };
  } catch (error) {
    if (error instanceof UnauthorizedError) return { signInAt: kept.signInAt };
    throw error;
  }
}

async function finish(callback) {
  await transport.finishAuth(new URL(callback).searchParams);
  return { client: kept.client.client_id };
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(line === "whoami" ? await whoami() : await finish(line)));
}
await client?.close();
