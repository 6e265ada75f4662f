// Delegates a task with the official client, and prints each progress message and then the result, as lines of JSON.
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';

const { GUILDHALL, TOKEN, PROTOCOL } = process.env;
const options = PROTOCOL ? { versionNegotiation: { mode: { pin: PROTOCOL } } } : {};
const client = new Client({ name: 'progress', version: '1' }, options);
const requestInit = { headers: { Authorization: `Bearer ${TOKEN}` } };
await client.connect(new StreamableHTTPClientTransport(new URL(`${GUILDHALL}/mcp`), { requestInit }));
await client.listTools(); // so that the client checks the result against its schema

const print = (value) => console.log(JSON.stringify(value));
const call = { name: 'delegate_task', arguments: { capability: 'summarize', spec: 'Sum it up', team: 'true', waitSeconds: '120' } };
const result = await client.callTool(call, { onprogress: print, resetTimeoutOnProgress: true });
print(result.structuredContent);
await client.close();
