// A remote agent on the official SDK of A2A_VERSION, for `guild work --a2a`. It wants the bearer token that is in
// the file TOKEN_FILE, prints its address, and then prints a line for each thing that happens to it.
//
// The text of a message is a script in JSON:
//   reply      parts to answer with at once, with no task
//   say        status messages, all sent at once
//   hold       then wait to be cancelled
//   artifacts  a list of parts for each
//   echo       one more artifact, with the rest of the message's parts
//   state      how it ends, and `words` its last status message, where $TOKEN stands for the token
import { readFileSync } from 'node:fs';
import express from 'express';
import { versions } from './a2a-agent-versions.js';

const sdk = await versions[process.env.A2A_VERSION]();
const held = new Map();
const token = () => readFileSync(process.env.TOKEN_FILE, 'utf8');

const executor = {
  async execute({ taskId, contextId, userMessage }, bus) {
    const ids = { taskId, contextId };
    const [first, ...rest] = sdk.partsOf(userMessage);
    const script = JSON.parse(first.text);
    console.log('received', rest.map((part) => part.mediaType).join(' '));
    if (script.reply) {
      bus.publish(sdk.message(script.reply));
      return bus.finished();
    }
    bus.publish(sdk.task(ids));
    for (const text of script.say ?? []) bus.publish(sdk.status(ids, 'working', [{ text }]));
    if (script.hold) await new Promise((release) => held.set(taskId, { ids, release, name: script.hold }));
    else {
      for (const parts of script.artifacts ?? []) bus.publish(sdk.artifact(ids, parts));
      if (script.echo) bus.publish(sdk.artifact(ids, rest));
      const words = script.words && [{ text: script.words.replace('$TOKEN', token()) }];
      bus.publish(sdk.status(ids, script.state ?? 'completed', words));
    }
    bus.finished();
  },

  async cancelTask(taskId, bus) {
    const task = held.get(taskId);
    bus.publish(sdk.status(task?.ids ?? { taskId }, 'canceled'));
    if (task) console.log('cancelled', task.name);
    task?.release();
  },
};

function requireToken(request, response, next) {
  const given = request.get('authorization');
  if (given === 'Bearer ' + token()) return next();
  response.status(401).json({ error: `${given} is not known` });
}

const app = express();
const listener = app.listen(0, '127.0.0.1', () => {
  const url = `http://127.0.0.1:${listener.address().port}`;
  const { DefaultRequestHandler, InMemoryTaskStore } = sdk.server;
  const { agentCardHandler, jsonRpcHandler, UserBuilder } = sdk.routes;
  const requestHandler = new DefaultRequestHandler(sdk.card(url + '/rpc'), new InMemoryTaskStore(), executor);
  app.use((request, _, next) => {
    console.log('headers', JSON.stringify(request.headers));
    next();
  });
  app.use('/.well-known/agent-card.json', agentCardHandler({ agentCardProvider: requestHandler }));
  app.use('/rpc', requireToken, jsonRpcHandler({ requestHandler, userBuilder: UserBuilder.noAuthentication }));
  app.get('/files/:size/:name', requireToken, ({ params }, response) => response.send('x'.repeat(params.size)));
  app.get('/moved', (request, response) => response.redirect(request.query.to));
  console.log(url);
});
