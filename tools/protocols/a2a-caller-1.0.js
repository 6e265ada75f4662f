// The calls of a2a-caller.js in protocol 1.0.
import { Message, Role, SendMessageConfiguration, TaskState, taskStateFromJSON } from 'a2a-1';
import { ClientFactory, JsonRpcTransportFactory } from 'a2a-1/client';

const plainPart = ({ content: { $case, value }, filename, mediaType }) => ({
  [$case]: $case === 'raw' ? value.toString('base64') : value,
  filename: filename || undefined,
  mediaType: filename ? mediaType : undefined,
});
const plainArtifact = ({ name, parts }) => ({ name, ...plainPart(parts[0]) });
const plainStatus = ({ state, message }) => ({
  state: TaskState[state].replace('TASK_STATE_', '').replace('_', '-').toLowerCase(),
  says: message?.parts[0].content.value,
});
const plainTask = ({ id, contextId, status, metadata, artifacts, history }) => ({
  kind: 'task', id, contextId, metadata, ...plainStatus(status),
  artifacts: artifacts.map(plainArtifact),
  history: history.map(({ messageId, parts }) => ({ messageId, ...plainPart(parts[0]) })),
});
const plainEvents = {
  task: plainTask,
  statusUpdate: ({ status }) => ({ kind: 'status', ...plainStatus(status) }),
  artifactUpdate: ({ artifact }) => ({ kind: 'artifact', ...plainArtifact(artifact) }),
};
const plainPush = ({ id, taskId, url, token, authentication }) => ({
  id, taskId, url, scheme: authentication?.scheme, secrets: token + (authentication?.credentials ?? ''),
});

async function* plainStream(events) {
  for await (const { payload } of events) yield plainEvents[payload.$case](payload.value);
}

const pushConfig = ({ scheme, credentials, ...rest }) =>
  ({ ...rest, authentication: scheme && { scheme, credentials } });
const request = ({ wait, push, ...message }) => ({
  message: { ...Message.fromJSON(message), role: Role.ROLE_USER },
  configuration: SendMessageConfiguration.fromJSON({
    returnImmediately: !wait,
    taskPushNotificationConfig: push && pushConfig(push),
  }),
});

export async function connect(url, fetchImpl) {
  const factory = new ClientFactory({ transports: [new JsonRpcTransportFactory({ fetchImpl })] });
  const client = await factory.createFromUrl(url);
  const calls = {
    card: async () => ({ ...(await client.getAgentCard()), speaks: client.protocolVersion }),
    send: async (params) => plainTask(await client.sendMessage(request(params))),
    stream: (params) => plainStream(client.sendMessageStream(request(params))),
    subscribe: (params) => plainStream(client.resubscribeTask(params)),
    get: async (params) => plainTask(await client.getTask(params)),
    cancel: async (params) => plainTask(await client.cancelTask(params)),
    list: async ({ status, ...rest }) => {
      const page = await client.listTasks({ ...rest, status: status && taskStateFromJSON(status) });
      return { ...page, tasks: page.tasks.map(plainTask) };
    },
    setPush: async (params) => plainPush(await client.createTaskPushNotificationConfig(pushConfig(params))),
    getPush: async (params) => plainPush(await client.getTaskPushNotificationConfig(params)),
    listPushes: async (params) => (await client.listTaskPushNotificationConfig(params)).configs.map(plainPush),
    deletePush: (params) => client.deleteTaskPushNotificationConfig(params),
  };
  const errorOf = (thrown) => thrown?.envelopeCode && { code: thrown.envelopeCode, message: thrown.message };
  return { calls, errorOf };
}
