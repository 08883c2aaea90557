import { randomUUID } from 'node:crypto';
import type { ClientDuplexStream } from '@grpc/grpc-js';
import { ConnectionLost } from './failures.js';
import { UUID, type BatchAppendReq, type BatchAppendResp } from './protocol.js';

interface Caller {
  resolve(response: BatchAppendResp): void;
  reject(error: Error): void;
}

/** One long call that carries all of a connection's appends. The server writes them in the order sent. */
export class Appender {
  readonly #callers = new Map<string, Caller>();

  constructor(
    private readonly call: ClientDuplexStream<BatchAppendReq, BatchAppendResp>,
    onEnd: (error: Error) => void,
  ) {
    call.on('data', (response: BatchAppendResp) => {
      const id = response.getCorrelationId()?.getString() ?? '';
      this.#callers.get(id)?.resolve(response);
      this.#callers.delete(id);
    });
    call.on('error', onEnd);
    call.on('end', () => onEnd(new ConnectionLost('EventStoreDB stopped taking appends')));
  }

  send(request: BatchAppendReq): Promise<BatchAppendResp> {
    return new Promise((resolve, reject) => {
      const id = randomUUID();
      this.#callers.set(id, { resolve, reject });
      this.call.write(request.setCorrelationId(new UUID().setString(id)));
    });
  }

  close(reason: Error): void {
    for (const caller of this.#callers.values()) caller.reject(reason);
    this.#callers.clear();
    this.call.cancel();
  }
}
