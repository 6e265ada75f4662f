// The two official A2A SDKs behind one shape. A part is written as version 1.0 has it on the wire.
import { randomUUID } from 'node:crypto';

const common = {
  name: 'Scripted',
  description: 'Does what its message says',
  version: '1',
  capabilities: {},
  defaultInputModes: ['*/*'],
  defaultOutputModes: ['*/*'],
  skills: [{ id: 'script', name: 'Script', description: 'Follows a script', tags: ['test'] }],
};

async function current() {
  const types = await import('a2a-1');
  const server = await import('a2a-1/server');
  const { AgentEvent } = server;
  const message = (parts) => ({ messageId: randomUUID(), role: 'ROLE_AGENT', parts });
  const status = (state, parts) => ({
    state: 'TASK_STATE_' + state.toUpperCase().replace('-', '_'),
    message: parts && message(parts),
  });
  return {
    server,
    routes: await import('a2a-1/server/express'),
    card: (url) =>
      types.AgentCard.fromJSON({
        ...common,
        supportedInterfaces: [{ url, protocolBinding: 'JSONRPC', protocolVersion: '1.0' }],
        securitySchemes: { bearer: { httpAuthSecurityScheme: { scheme: 'bearer' } } },
        securityRequirements: [{ schemes: { bearer: { list: ['work'] } } }],
      }),
    partsOf: (received) => types.Message.toJSON(received).parts,
    message: (parts) => AgentEvent.message(types.Message.fromJSON(message(parts))),
    task: ({ taskId, contextId }) =>
      AgentEvent.task(types.Task.fromJSON({ id: taskId, contextId, status: status('submitted') })),
    status: (ids, state, parts) =>
      AgentEvent.statusUpdate(types.TaskStatusUpdateEvent.fromJSON({ ...ids, status: status(state, parts) })),
    artifact: (ids, parts) =>
      AgentEvent.artifactUpdate(
        types.TaskArtifactUpdateEvent.fromJSON({ ...ids, artifact: { artifactId: randomUUID(), parts } }),
      ),
  };
}

function toOld({ text, data, raw, url, filename, mediaType }) {
  if (text !== undefined) return { kind: 'text', text };
  if (data !== undefined) return { kind: 'data', data };
  return { kind: 'file', file: { bytes: raw, uri: url, name: filename, mimeType: mediaType } };
}

function fromOld({ text, data, file }) {
  return file ? { raw: file.bytes, filename: file.name, mediaType: file.mimeType } : { text, data };
}

async function old() {
  const message = (parts) => ({ kind: 'message', messageId: randomUUID(), role: 'agent', parts: parts.map(toOld) });
  return {
    server: await import('a2a-0.3/server'),
    routes: await import('a2a-0.3/server/express'),
    card: (url) => ({ ...common, url, protocolVersion: '0.3.0' }),
    partsOf: (received) => received.parts.map(fromOld),
    message,
    task: ({ taskId, contextId }) => ({ kind: 'task', id: taskId, contextId, status: { state: 'submitted' } }),
    status: (ids, state, parts) => ({
      kind: 'status-update',
      ...ids,
      status: { state, message: parts && message(parts) },
      final: state !== 'working',
    }),
    artifact: (ids, parts) => ({
      kind: 'artifact-update',
      ...ids,
      artifact: { artifactId: randomUUID(), parts: parts.map(toOld) },
    }),
  };
}

export const versions = { '1.0': current, 0.3: old };
