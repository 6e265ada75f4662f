// Calls an A2A agent with the official SDK, for the tests. Each line of input is a call, and each line of output an
// answer, an event or an error. Both versions read and write the same plain forms, so that one test serves both.
import { createInterface } from 'node:readline';

const { A2A_URL, A2A_TOKEN, A2A_VERSION } = process.env;
const { connect } = await import(`./a2a-caller-${A2A_VERSION}.js`);

const fetchImpl = (url, init) =>
  fetch(url, { ...init, headers: { ...init?.headers, Authorization: `Bearer ${A2A_TOKEN}` } });
const { calls, errorOf } = await connect(A2A_URL, fetchImpl);
const print = (value) => console.log(JSON.stringify(value));

for await (const line of createInterface({ input: process.stdin })) {
  const { call, params } = JSON.parse(line);
  try {
    const answer = await calls[call](params);
    if (answer?.[Symbol.asyncIterator]) {
      for await (const event of answer) print(event);
      print({ kind: 'end' });
    } else {
      print(answer ?? {});
    }
  } catch (thrown) {
    // An error in a stream comes wrapped.
    print({ error: errorOf(thrown) ?? errorOf(thrown.cause) ?? { message: thrown.message } });
  }
}
