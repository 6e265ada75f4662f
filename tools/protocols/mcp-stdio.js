// A host on the official MCP client, which starts `guild mcp`. GUILD is the program, GUILD_ENV its variables as
// JSON, and MCP_VERSION a protocol to insist on in place of the old handshake. It prints what it saw as JSON.
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';

const { GUILD, GUILD_ENV, MCP_VERSION, SCENE } = process.env;
const client = new Client(
  { name: 'host', version: '1' },
  MCP_VERSION ? { versionNegotiation: { mode: { pin: MCP_VERSION } } } : {},
);
// A line that is not JSON-RPC ends up here, and so does an answer to a call that was cancelled.
const faults = [];
client.onerror = (error) => faults.push(error.message);

const call = (name, args, options) => client.callTool({ name, arguments: args }, options);

const scenes = {
  async tools() {
    const { tools } = await client.listTools();
    // Nobody takes this task, so the call is under way while the others are made.
    const abort = new AbortController();
    const task = { spec: 'hello', team: true, waitSeconds: 120 };
    const waiting = call('delegate_task', { ...task, capability: 'nobody' }, { signal: abort.signal });
    const done = await call('delegate_task', { ...task, capability: 'shout' });
    abort.abort();
    const cancelled = await waiting.then(
      () => false,
      () => true,
    );
    const refused = await call('get_task', { taskId: 'task_999' });
    return { tools: tools.map((tool) => tool.name), done, cancelled, refused };
  },

  // The server's tool goes on only once the host has seen its progress, and says so by another call.
  async progress() {
    const progress = [];
    const onprogress = ({ message }) => {
      progress.push(message);
      call('go_on', {});
    };
    const done = await call('slow', {}, { onprogress });
    const abort = new AbortController();
    await call('slow', {}, { signal: abort.signal, onprogress: () => abort.abort() }).catch(() => {});
    return { progress, done, stopped: await call('await_stop', {}) };
  },
};

try {
  await client.connect(new StdioClientTransport({ command: GUILD, args: ['mcp'], env: JSON.parse(GUILD_ENV) }));
  const seen = await scenes[SCENE]();
  console.log(JSON.stringify({ version: client.getNegotiatedProtocolVersion(), ...seen, faults }));
} catch (error) {
  console.log(JSON.stringify({ error: error.message, faults }));
}
await client.close();
