// Refusal is an answer of the API's that is not a success. One with no status never reached it.
export class Refusal extends Error {
  constructor(status, body) {
    super(body?.error ?? (status ? `the console answered with status ${status}` : 'the console does not answer'));
    this.status = status;
    this.body = body;
  }
}

export async function api(method, path, body, headers = {}) {
  const plain = body !== undefined && !(body instanceof Blob || body instanceof FormData);
  let response;
  try {
    response = await fetch(`api/${path}`, {
      method,
      body: plain ? JSON.stringify(body) : body,
      headers: plain ? { 'Content-Type': 'application/json', ...headers } : headers,
      signal: method === 'GET' ? AbortSignal.timeout(15_000) : undefined,
    });
  } catch {
    throw new Refusal(0);
  }
  const answer = await response.json().catch(() => null);
  if (!response.ok) throw new Refusal(response.status, answer);
  return answer;
}

export const get = path => api('GET', path);

// find is null for what is not there.
export const find = path => get(path).catch(error => {
  if (error.status === 404) return null;
  throw error;
});

// query leaves out what is empty.
export const query = values => new URLSearchParams(Object.entries(values).filter(([, value]) => value));
