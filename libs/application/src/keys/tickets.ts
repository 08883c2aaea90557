import { Injectable } from '@nestjs/common';
import { Vault } from './vault.js';

/** Seals state that travels through a browser or a mail, so that an anonymous request appends nothing. */
@Injectable()
export class Tickets {
  constructor(private readonly vault: Vault) {}

  issue(purpose: string, value: unknown, lifetime: number): string {
    return this.vault.cipher(`ticket:${purpose}`).sealJson([Date.now() + lifetime, value]);
  }

  /** Nothing if the ticket has run out, was changed, or is for another purpose. */
  read<T>(purpose: string, ticket: string | undefined): T | undefined {
    const [expiresAt = 0, value] = this.vault.cipher(`ticket:${purpose}`).openJson<[number, T]>(ticket ?? '') ?? [];
    return Date.now() < expiresAt ? value : undefined;
  }
}
