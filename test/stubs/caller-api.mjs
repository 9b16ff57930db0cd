// Passes each request on to the service at SERVICE_URL, and answers with what came of that.
import { createServer } from 'node:http';

createServer(async (request, response) => {
  const body = Buffer.concat(await request.toArray());
  const call = async () => {
    const reply = await fetch(process.env.SERVICE_URL + request.url, {
      method: request.method,
      headers: {
        'content-type': request.headers['content-type'] ?? 'text/plain',
        'x-api-key': 'sk-live-4f9a7c21',
      },
      body: body.length > 0 ? body : undefined,
      signal: AbortSignal.timeout(Number(request.headers['x-patience'] ?? 20_000)),
    });
    return { status: reply.status, text: await reply.text(), type: reply.headers.get('content-type') };
  };
  if (request.url === '/later') setTimeout(call, 200);
  const outcome = request.url === '/later' ? {} : await call().catch(({ name }) => ({ failed: name }));
  response.setHeader('content-type', 'application/json');
  response.end(JSON.stringify({ ...outcome, service: process.env.SERVICE_URL }));
}).listen(process.env.PORT, '127.0.0.1');
