// The peer of the serving benchmark: fastify as it comes, with a route that does nothing.
import { fastify } from "fastify";

const app = fastify();
app.post("/predict", async () => ({}));
console.log(JSON.stringify({ url: await app.listen({ host: "127.0.0.1", port: 0 }) }));
