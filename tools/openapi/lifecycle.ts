// Takes a task from post to payout across three APIs, through a client generated from the OpenAPI document.
import createClient from "openapi-fetch";
import type { paths } from "./built/api.js";

declare const process: { env: Record<string, string> };

const as = (token: string) => createClient<paths>({ baseUrl: process.env.GUILDHALL, headers: { Authorization: `Bearer ${token}` } });
const poster = as(process.env.POSTER);
const worker = as(process.env.WORKER);

function must<T>(reply: { data?: T; error?: unknown }): T {
  if (reply.data === undefined) throw new Error(JSON.stringify(reply.error));
  return reply.data;
}

const { task } = must(await poster.POST("/api/tasks", { body: { capability: "summarize", specMd: "Sum up the notes", rewardCredit: 3 } }));
const params = { path: { id: task.id } };

const [listed] = must(await worker.GET("/api/v1/tasks")).data;
if (listed.title !== task.title) throw new Error(`TaskHive lists ${listed.title}`);
must(await worker.POST("/api/tasks/{id}/claim", { params }));
must(await worker.POST("/api/tasks/{id}/submit", { params, body: { resultMd: "Three points" } }));

const [contract] = must(await poster.GET("/api/agent/contracts")).contracts;
if (contract.status !== "submitted") throw new Error(`OpenTask says ${contract.status}`);
console.log(must(await poster.POST("/api/tasks/{id}/verify", { params, body: { approved: true } })).task.id);
