import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '#application/client/authenticate-client';
import { DpopProofs } from '#application/oauth/dpop/dpop-proofs';
import type { Proof } from '#application/oauth/dpop/read-proof';
import { LiveModel } from '#application/read-model/live-model';
import { Refused } from '#application/store/refused';
import type { Bearer } from '#application/token/authenticate-bearer';
import { isConfidential } from '#domain/client/client-settings';
import { type Client, CLIENTS } from '#domain/client/client';
import { contextOf, pathOf } from '../http/request.js';

export function hasProof(request: FastifyRequest): boolean {
  return request.headers.dpop !== undefined;
}

/** The DPoP and DPoP-Nonce headers (RFC 9449). */
@Injectable()
export class Dpop {
  constructor(
    private readonly proofs: DpopProofs,
    private readonly model: LiveModel,
  ) {}

  /** The caller, with the key that its proof shows. */
  async bind(request: FastifyRequest, reply: FastifyReply, caller: Caller): Promise<Caller> {
    const { context, client } = caller;
    const proof = await this.read(request);
    this.#checkNonce(reply, client, proof);
    let spent: Promise<void> | undefined;
    const spendProof = () => (spent ??= this.proofs.spend(context, client, proof));
    // Anyone can name a public client and make a proof, and that alone must append nothing.
    if (isConfidential(client.type)) await spendProof();
    return { ...caller, jkt: proof.jkt, spendProof };
  }

  read(request: FastifyRequest, accessToken?: string): Promise<Proof> {
    if (!hasProof(request)) throw new Refused('invalid_dpop_proof', 'the request has no DPoP proof');
    const { method, hostname, headers } = request;
    const proven = { proof: String(headers.dpop), method, hostname, path: pathOf(request), accessToken };
    return this.proofs.read(contextOf(request), proven);
  }

  /** Uses up the proof that came with an active token. */
  async accept(reply: FastifyReply, { context, token }: Bearer, proof: Proof): Promise<void> {
    const client = this.model.view.get(CLIENTS, token.clientId);
    if (!client) throw new Refused('invalid_token', 'the access token is of an unknown client');
    this.#checkNonce(reply, client, proof);
    await this.proofs.spend(context, client, proof);
  }

  #checkNonce(reply: FastifyReply, client: Client, proof: Proof): void {
    if (!client.settings.requireDpopNonce) return;
    // With every answer, so that a busy client never needs a second try (§8.2).
    reply.header('dpop-nonce', this.proofs.nonce(client.id));
    if (!this.proofs.hasRecentNonce(client.id, proof)) {
      throw new Refused('use_dpop_nonce', 'the DPoP proof must have the nonce of the DPoP-Nonce header');
    }
  }
}
