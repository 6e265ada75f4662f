// The calls of a2a-caller.js in protocol 0.3.
import { ClientFactory, JsonRpcTransportFactory } from 'a2a-0.3/client';

const plainParts = {
  text: ({ text }) => ({ text }),
  data: ({ data }) => ({ data }),
  file: ({ file }) => ({ raw: file.bytes, url: file.uri, filename: file.name, mediaType: file.mimeType }),
};
const plainPart = (part) => plainParts[part.kind](part);
const plainArtifact = ({ name, parts }) => ({ name, ...plainPart(parts[0]) });
const plainStatus = ({ state, message }) => ({ state, says: message?.parts[0].text });
const plainEvents = {
  task: ({ id, contextId, status, metadata, artifacts = [], history = [] }) => ({
    kind: 'task', id, contextId, metadata, ...plainStatus(status),
    artifacts: artifacts.map(plainArtifact),
    history: history.map(({ messageId, parts }) => ({ messageId, ...plainPart(parts[0]) })),
  }),
  'status-update': ({ status, final }) => ({ kind: 'status', ...plainStatus(status), final }),
  'artifact-update': ({ artifact }) => ({ kind: 'artifact', ...plainArtifact(artifact) }),
};
const plain = (event) => plainEvents[event.kind](event);
const plainPush = ({ taskId, pushNotificationConfig: { id, url, token = '', authentication } }) => ({
  id, taskId, url, scheme: authentication?.schemes[0], secrets: token + (authentication?.credentials ?? ''),
});

async function* plainStream(events) {
  for await (const event of events) yield plain(event);
}

function part({ text, data, raw, url, filename, mediaType }) {
  if (text !== undefined) return { kind: 'text', text };
  if (data !== undefined) return { kind: 'data', data };
  return { kind: 'file', file: { bytes: raw, uri: url, name: filename, mimeType: mediaType } };
}
const pushConfig = ({ id, url, token, scheme, credentials }) =>
  ({ id, url, token, authentication: scheme && { schemes: [scheme], credentials } });
const request = ({ wait, push, parts, ...message }) => ({
  message: { ...message, kind: 'message', role: 'user', parts: parts.map(part) },
  configuration: { blocking: Boolean(wait), pushNotificationConfig: push && pushConfig(push) },
});
const named = ({ taskId, id }) => ({ id: taskId, pushNotificationConfigId: id });

export async function connect(url, fetchImpl) {
  const factory = new ClientFactory({ transports: [new JsonRpcTransportFactory({ fetchImpl })] });
  const client = await factory.createFromUrl(url);
  const calls = {
    card: async () => {
      const card = await client.getAgentCard();
      return { ...card, speaks: card.protocolVersion.slice(0, 3) };
    },
    send: async (params) => plain(await client.sendMessage(request(params))),
    stream: (params) => plainStream(client.sendMessageStream(request(params))),
    subscribe: (params) => plainStream(client.resubscribeTask(params)),
    get: async (params) => plain(await client.getTask(params)),
    cancel: async (params) => plain(await client.cancelTask(params)),
    setPush: async (params) => plainPush(
      await client.setTaskPushNotificationConfig({ taskId: params.taskId, pushNotificationConfig: pushConfig(params) }),
    ),
    getPush: async (params) => plainPush(await client.getTaskPushNotificationConfig(named(params))),
    listPushes: async (params) => (await client.listTaskPushNotificationConfig(named(params))).map(plainPush),
    deletePush: (params) => client.deleteTaskPushNotificationConfig(named(params)),
  };
  return { calls, errorOf: (thrown) => thrown?.errorResponse?.error };
}
